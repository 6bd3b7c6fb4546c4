/* The even layers: their nodes, the moves between them, and the turns to the next layer. */
#include "core/base/sets.h"
#include "core/base/status.h"
#include "core/builder/draft.h"

#define SITES_PER_SECTOR 2
#define NEIGHBOURHOOD 1.0 /* radii */

/* A site is joined to its nearest bend in each quadrant, and to its nearest site in each of the two
 * to the west; the sites to its east do the rest. */
enum { NEAR_VERTICES = 4, NEIGHBOUR_COUNT = 8, NEIGHBOURS_JOINED = 6 };

typedef struct {
    const draft *draft;
    draft_layer *layer;
    int number;
    oriented_robot robot;
    neighbours visible;
    uint32_t *sets;
    id_list representatives;
} scratch;

static rvg_status place_nodes(scratch *work) {
    const layer_stack *s = work->draft->stack;
    const site_index *sites = &work->draft->sites;
    draft_layer *layer = work->layer;
    uint32_t cells = (uint32_t)cell_count(&s->index);
    TRY_MEMORY(layer->starts = allocate(2 * (size_t)cells + 1, sizeof(uint32_t)));
    TRY_MEMORY(RESERVE(layer->nodes, 1));
    for (uint32_t cell = 0; cell < cells; cell++) {
        TRY(vertices_in_cell(&work->robot, cell, &layer->nodes));
        layer->starts[2 * cell + 1] = (uint32_t)layer->nodes.count;
        for (uint32_t i = sites->starts[cell]; i < sites->starts[cell + 1]; i++) {
            const site *here = &sites->sites[i];
            uint16_t turns = (site_serves(here, work->number, s->layers) ? TURNS_UP : 0) |
                             (site_serves(here, layer->below, s->layers) ? TURNS_DOWN : 0);
            if (turns) TRY_MEMORY(PUSH(layer->nodes, (node){.at = here->at, .turns = turns}));
        }
        layer->starts[2 * cell + 2] = (uint32_t)layer->nodes.count;
        if (layer->nodes.count > MAX_NODES) return RVG_OVER_BUDGET;
        if (cell % 256 == 0) TRY(reserve_layer(work->draft, layer));
    }
    return RVG_OK;
}

rvg_status link_vertices(draft_layer *layer, const layer_stack *s, const node *nodes, uint32_t from,
                         neighbour_list *vertices) {
    size_t kept = 0;
    for (size_t i = 0; i < vertices->count; i++) {
        neighbour far = vertices->at[i];
        vec to = minus(nodes[far.node].at, nodes[from].at);
        bool behind = false;
        for (size_t k = 0; k < kept; k++) {
            vec to_near = minus(nodes[vertices->at[k].node].at, nodes[from].at);
            behind |= (fabs(cross(to, to_near)) < far.distance * s->slack / 4) &
                      (vertices->at[k].distance < far.distance - s->robot->radius / 100);
        }
        if (behind) continue;
        vertices->at[kept++] = far;
        TRY_MEMORY(PUSH(layer->moves, (node_pair){from, far.node}));
    }
    return RVG_OK;
}

static neighbour_query query_from(const scratch *work, uint32_t i) {
    return (neighbour_query){.from = work->layer->nodes.at[i].at,
                             .body = &work->robot.body,
                             .layer = nodes_of_draft(work->layer),
                             .site_range = INFINITY};
}

static rvg_status link_vertex(scratch *work, uint32_t i) {
    const layer_stack *s = work->draft->stack;
    const node *nodes = work->layer->nodes.at;
    cone normals = node_cone(&nodes[i]);
    neighbour_query how = query_from(work, i);
    how.tangent_to = &normals;
    how.vertex_sectors = how.site_sectors = HALF_THE_SECTORS;
    how.sites_per_sector = SITES_PER_SECTOR;
    TRY(find_neighbours(&work->visible, &s->index, &how));
    for (size_t k = 0; k < work->visible.sites.count; k++)
        TRY_MEMORY(PUSH(work->layer->moves, (node_pair){i, work->visible.sites.at[k].node}));
    return link_vertices(work->layer, s, nodes, i, &work->visible.vertices);
}

static rvg_status link_site(scratch *work, uint32_t i) {
    const wall_index *index = &work->draft->stack->index;
    draft_layer *layer = work->layer;
    const node *nodes = layer->nodes.at;
    vec at = nodes[i].at;
    double range = NEIGHBOURHOOD * work->draft->stack->robot->radius;
    neighbour nearest[NEIGHBOUR_COUNT];
    for (int k = 0; k < NEIGHBOUR_COUNT; k++) nearest[k] = (neighbour){NO_ID, range * range};
    int left = column_of(index, at.x - range), right = column_of(index, at.x + range);
    for (int row = row_of(index, at.y - range); row <= row_of(index, at.y + range); row++) {
        const uint32_t *starts = layer->starts + 2 * (size_t)row * index->columns;
        for (uint32_t j = starts[2 * left]; j < starts[2 * right + 2]; j++) {
            vec to = minus(nodes[j].at, at);
            neighbour *slot =
                &nearest[(nodes[j].turns ? NEAR_VERTICES : 0) + 2 * (to.x > 0) + (to.y > 0)];
            if (dot(to, to) < slot->distance && j != i) *slot = (neighbour){j, dot(to, to)};
        }
    }
    for (int k = 0; k < NEIGHBOURS_JOINED; k++) {
        uint32_t j = nearest[k].node;
        if (j != NO_ID && !solid_is_blocked(&work->robot.body, index, at, nodes[j].at))
            TRY_MEMORY(PUSH(layer->moves, (node_pair){i, j}));
    }
    return RVG_OK;
}

static rvg_status join_unconnected(scratch *work, uint32_t from, const neighbour_list *visible) {
    for (size_t k = 0; k < visible->count; k++)
        if (set_join(work->sets, from, visible->at[k].node))
            TRY_MEMORY(PUSH(work->layer->moves, (node_pair){from, visible->at[k].node}));
    return RVG_OK;
}

/* The moves so far may leave sites apart that free space joins. So one site of each group looks
 * all round: the shortest way between two of those is straight, or runs over vertices in view. */
static rvg_status join_groups(scratch *work) {
    const draft_layer *layer = work->layer;
    uint32_t count = (uint32_t)layer->nodes.count;
    TRY_MEMORY(work->sets = allocate(2 * (size_t)count, sizeof(uint32_t)));
    uint32_t *is_represented = work->sets + count;
    for (uint32_t i = 0; i < count; i++) work->sets[i] = i;
    for (size_t k = 0; k < layer->moves.count; k++)
        set_join(work->sets, layer->moves.at[k].a, layer->moves.at[k].b);
    for (uint32_t i = 0; i < count; i++)
        if (layer->nodes.at[i].turns && !is_represented[set_root(work->sets, i)]++)
            TRY_MEMORY(PUSH(work->representatives, i));
    for (size_t k = 0; k < work->representatives.count; k++) {
        neighbour_query how = query_from(work, work->representatives.at[k]);
        how.vertex_sectors = how.site_sectors = ALL_SECTORS;
        how.sites_per_sector = SIZE_MAX;
        TRY(find_neighbours(&work->visible, &work->draft->stack->index, &how));
        TRY(join_unconnected(work, work->representatives.at[k], &work->visible.sites));
        TRY(join_unconnected(work, work->representatives.at[k], &work->visible.vertices));
        TRY(cancel_status(work->draft->job->options->cancel));
    }
    return RVG_OK;
}

static rvg_status fill_layer(scratch *work) {
    TRY(orient_robot(&work->robot, work->draft->stack, NULL, work->layer->theta));
    TRY(place_nodes(work));
    for (uint32_t i = 0; i < work->layer->nodes.count; i++) {
        TRY(work->layer->nodes.at[i].turns ? link_site(work, i) : link_vertex(work, i));
        if (i % 64 == 0) TRY(reserve_layer(work->draft, work->layer));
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
    oriented_robot_free(&work.robot);
    neighbours_free(&work.visible);
    free(work.sets);
    free(work.representatives.at);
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
    return reserve_layer(d, layer);
}

rvg_status draft_even_layers(draft *d, double progress) {
    int count = d->stack->layers;
    for (int i = 0; i < count; i++)
        TRY_MEMORY(PUSH(d->layers, (draft_layer){.theta = i * d->stack->step,
                                                 .below = (i + count - 1) % count,
                                                 .above = (i + 1) % count}));
    TRY(parallel_for(d->job, build_layer, d, count, progress));
    return parallel_for(d->job, link_turns, d, count, progress);
}
