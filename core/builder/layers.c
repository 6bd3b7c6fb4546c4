/* The even layers: their nodes, the moves between them, and the turns to the next layer. */
#include "core/base/sets.h"
#include "core/base/status.h"
#include "core/builder/draft.h"

#define SITES_PER_SECTOR 2
#define NEIGHBOURHOOD 1.0 /* radii */

/* A site is joined to its nearest bend in each quadrant, and to its nearest site in each of the two
 * to the west; the sites to its east do the rest. */
enum { NEAR_BENDS = 4, NEIGHBOUR_COUNT = 8, NEIGHBOURS_JOINED = 6 };

typedef struct {
    const draft *draft;
    draft_layer *layer;
    int number;
    stance stance;
    lookout seen;
    uint32_t *sets;
    id_list leaders;
} scratch;

static rvg_status place_nodes(scratch *work) {
    const stack *s = work->draft->stack;
    const site_index *sites = &work->draft->sites;
    draft_layer *layer = work->layer;
    uint32_t cells = (uint32_t)cell_count(&s->index);
    TRY_MEMORY(layer->starts = allocate(2 * (size_t)cells + 1, sizeof(uint32_t)));
    TRY_MEMORY(RESERVE(layer->nodes, 1));
    for (uint32_t cell = 0; cell < cells; cell++) {
        TRY(bends_in_cell(&work->stance, cell, &layer->nodes));
        layer->starts[2 * cell + 1] = (uint32_t)layer->nodes.count;
        for (uint32_t i = sites->starts[cell]; i < sites->starts[cell + 1]; i++) {
            const site *here = &sites->sites[i];
            uint16_t turns = (site_serves(here, work->number, s->layers) ? TURNS_UP : 0) |
                             (site_serves(here, layer->below, s->layers) ? TURNS_DOWN : 0);
            if (turns) TRY_MEMORY(PUSH(layer->nodes, (node){.at = here->at, .turns = turns}));
        }
        layer->starts[2 * cell + 2] = (uint32_t)layer->nodes.count;
        if (layer->nodes.count > MAX_NODES) return RVG_OVER_BUDGET;
        if (cell % 256 == 0) TRY(book_layer(work->draft, layer));
    }
    return RVG_OK;
}

rvg_status link_bends(draft_layer *layer, const stack *s, const node *nodes, uint32_t from,
                      sighting_list *bends) {
    size_t kept = 0;
    for (size_t i = 0; i < bends->count; i++) {
        sighting far = bends->at[i];
        vec to = minus(nodes[far.node].at, nodes[from].at);
        bool behind = false;
        for (size_t k = 0; k < kept; k++) {
            vec to_near = minus(nodes[bends->at[k].node].at, nodes[from].at);
            behind |= (fabs(cross(to, to_near)) < far.distance * s->slack / 4) &
                      (bends->at[k].distance < far.distance - s->robot->radius / 100);
        }
        if (behind) continue;
        bends->at[kept++] = far;
        TRY_MEMORY(PUSH(layer->moves, (node_pair){from, far.node}));
    }
    return RVG_OK;
}

static gaze gaze_from(const scratch *work, uint32_t i) {
    return (gaze){.from = work->layer->nodes.at[i].at,
                  .body = &work->stance.body,
                  .layer = nodes_of_draft(work->layer),
                  .site_range = INFINITY};
}

static rvg_status link_bend(scratch *work, uint32_t i) {
    const stack *s = work->draft->stack;
    const node *nodes = work->layer->nodes.at;
    cone normals = node_cone(&nodes[i]);
    gaze how = gaze_from(work, i);
    how.tangent_to = &normals;
    how.bend_sectors = how.site_sectors = HALF_THE_SECTORS;
    how.sites_per_sector = SITES_PER_SECTOR;
    TRY(look_round(&work->seen, &s->index, &how));
    for (size_t k = 0; k < work->seen.sites.count; k++)
        TRY_MEMORY(PUSH(work->layer->moves, (node_pair){i, work->seen.sites.at[k].node}));
    return link_bends(work->layer, s, nodes, i, &work->seen.bends);
}

static rvg_status link_site(scratch *work, uint32_t i) {
    const wall_index *index = &work->draft->stack->index;
    draft_layer *layer = work->layer;
    const node *nodes = layer->nodes.at;
    vec at = nodes[i].at;
    double range = NEIGHBOURHOOD * work->draft->stack->robot->radius;
    sighting nearest[NEIGHBOUR_COUNT];
    for (int k = 0; k < NEIGHBOUR_COUNT; k++) nearest[k] = (sighting){NO_ID, range * range};
    int left = column_of(index, at.x - range), right = column_of(index, at.x + range);
    for (int row = row_of(index, at.y - range); row <= row_of(index, at.y + range); row++) {
        const uint32_t *starts = layer->starts + 2 * (size_t)row * index->columns;
        for (uint32_t j = starts[2 * left]; j < starts[2 * right + 2]; j++) {
            vec to = minus(nodes[j].at, at);
            sighting *slot =
                &nearest[(nodes[j].turns ? NEAR_BENDS : 0) + 2 * (to.x > 0) + (to.y > 0)];
            if (dot(to, to) < slot->distance && j != i) *slot = (sighting){j, dot(to, to)};
        }
    }
    for (int k = 0; k < NEIGHBOURS_JOINED; k++) {
        uint32_t j = nearest[k].node;
        if (j != NO_ID && !solid_is_blocked(&work->stance.body, index, at, nodes[j].at))
            TRY_MEMORY(PUSH(layer->moves, (node_pair){i, j}));
    }
    return RVG_OK;
}

static rvg_status join_strangers(scratch *work, uint32_t from, const sighting_list *seen) {
    for (size_t k = 0; k < seen->count; k++)
        if (set_join(work->sets, from, seen->at[k].node))
            TRY_MEMORY(PUSH(work->layer->moves, (node_pair){from, seen->at[k].node}));
    return RVG_OK;
}

/* The moves so far may leave sites apart that free space joins. So one site of each group looks
 * all round: the shortest way between two of those is straight, or runs over bends in view. */
static rvg_status join_groups(scratch *work) {
    const draft_layer *layer = work->layer;
    uint32_t count = (uint32_t)layer->nodes.count;
    TRY_MEMORY(work->sets = allocate(2 * (size_t)count, sizeof(uint32_t)));
    uint32_t *has_leader = work->sets + count;
    for (uint32_t i = 0; i < count; i++) work->sets[i] = i;
    for (size_t k = 0; k < layer->moves.count; k++)
        set_join(work->sets, layer->moves.at[k].a, layer->moves.at[k].b);
    for (uint32_t i = 0; i < count; i++)
        if (layer->nodes.at[i].turns && !has_leader[set_root(work->sets, i)]++)
            TRY_MEMORY(PUSH(work->leaders, i));
    for (size_t k = 0; k < work->leaders.count; k++) {
        gaze how = gaze_from(work, work->leaders.at[k]);
        how.bend_sectors = how.site_sectors = ALL_SECTORS;
        how.sites_per_sector = SIZE_MAX;
        TRY(look_round(&work->seen, &work->draft->stack->index, &how));
        TRY(join_strangers(work, work->leaders.at[k], &work->seen.sites));
        TRY(join_strangers(work, work->leaders.at[k], &work->seen.bends));
        TRY(cancel_status(work->draft->team->options->cancel));
    }
    return RVG_OK;
}

static rvg_status fill_layer(scratch *work) {
    TRY(stance_make(&work->stance, work->draft->stack, NULL, work->layer->theta));
    TRY(place_nodes(work));
    for (uint32_t i = 0; i < work->layer->nodes.count; i++) {
        TRY(work->layer->nodes.at[i].turns ? link_site(work, i) : link_bend(work, i));
        if (i % 64 == 0) TRY(book_layer(work->draft, work->layer));
    }
    return join_groups(work);
}

static rvg_status build_layer(void *context, size_t number) {
    const draft *d = context;
    /* A copy, because neighbours in the array would share cache lines between threads. */
    draft_layer layer = d->layers.at[number];
    scratch work = {.draft = d, .layer = &layer, .number = (int)number};
    rvg_status status = fill_layer(&work);
    d->layers.at[number] = layer;
    stance_free(&work.stance);
    lookout_free(&work.seen);
    free(work.sets);
    free(work.leaders.at);
    return status;
}

uint32_t node_above(const draft *d, int layer, uint32_t i) {
    vec at = d->layers.at[layer].nodes.at[i].at;
    const draft_layer *above = &d->layers.at[d->layers.at[layer].above];
    uint32_t k = above->starts[2 * cell_of(&d->stack->index, at) + 1];
    while (!same_point(above->nodes.at[k].at, at) || !(above->nodes.at[k].turns & TURNS_DOWN)) k++;
    return k;
}

static rvg_status link_turns(void *context, size_t number) {
    const draft *d = context;
    draft_layer *layer = &d->layers.at[number];
    for (uint32_t i = 0; i < layer->nodes.count; i++)
        if (layer->nodes.at[i].turns & TURNS_UP)
            TRY_MEMORY(PUSH(layer->turns_up, (node_pair){i, node_above(d, (int)number, i)}));
    return book_layer(d, layer);
}

rvg_status draft_even_layers(draft *d, double progress) {
    int count = d->stack->layers;
    for (int i = 0; i < count; i++)
        TRY_MEMORY(PUSH(d->layers, (draft_layer){.theta = i * d->stack->step,
                                                 .below = (i + count - 1) % count,
                                                 .above = (i + 1) % count}));
    TRY(crew_run(d->team, build_layer, d, count, progress));
    return crew_run(d->team, link_turns, d, count, progress);
}
