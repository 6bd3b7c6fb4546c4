/* Layers for the map's own tight aisles. Where a corner faces a wall across a gap that the robot
 * fits only between two even layers, a layer with its narrowest side along that wall is made,
 * around such corners alone. */
#include "core/base/status.h"
#include "core/builder/draft.h"
#include "core/geometry/ring.h"

/* Aisles whose directions differ by less share a layer. */
#define SAME_DIRECTION 1e-3
#define SITES_PER_SECTOR 2
#define MAX_LAYERS UINT16_MAX

typedef struct {
    double theta, gap;
    vec at;
} pinch;

typedef struct {
    draft *draft;
    double narrowest, narrow_axis; /* the robot's least width, and its direction */
    ARRAY(pinch) pinches;
    id_list groups; /* where each layer's pinches begin, and where the last one's end */
} aisles;

static double width_along(const stack *s, double axis) {
    span extent = EMPTY_SPAN;
    vec direction = rotation(axis);
    for (size_t i = 0; i < s->tips.count; i++)
        extent = span_with(extent, dot(direction, s->tips.at[i].at));
    return extent.high - extent.low;
}

static void measure_robot(aisles *found) {
    const stack *s = found->draft->stack;
    const vec_list *hull = &s->robot->hull;
    found->narrowest = INFINITY;
    for (size_t i = 0; i < hull->count; i++) {
        vec normal = right_of(minus(ring_next(hull, i), hull->at[i]));
        double axis = atan2(normal.y, normal.x), width = width_along(s, axis);
        if (width >= found->narrowest - s->slack) continue;
        found->narrowest = width;
        found->narrow_axis = axis;
    }
}

static rvg_status note_gap(aisles *found, const corner *c, const wall *w) {
    const stack *s = found->draft->stack;
    double gap = dot(w->normal, minus(w->a, c->at));
    vec across = times(w->normal, gap < 0 ? -1 : 1);
    gap = fabs(gap);
    if (gap < found->narrowest - s->slack || gap > found->narrowest + s->robot->radius * s->step ||
        norm(from_segment(c->at, w->a, w->b)) > gap * 1.001 ||
        !cone_holds(c->normals, across, 0.05))
        return RVG_OK;
    double axis = atan2(across.y, across.x), period = s->layers * s->step;
    for (int way = 0; way < (s->copies % 2 ? 2 : 1); way++) {
        double theta = fmod(axis - found->narrow_axis + way * PI + 2 * TAU, period);
        double below = floor(theta / s->step) * s->step, turned = found->narrow_axis + theta;
        if (lesser(width_along(s, turned - below), width_along(s, turned - below - s->step)) >
            gap + s->slack)
            TRY_MEMORY(PUSH(found->pinches, (pinch){theta, gap, c->at}));
    }
    return RVG_OK;
}

static int by_heading(const void *first, const void *second) {
    const pinch *a = first, *b = second;
    if (a->theta != b->theta) return COMPARE(a->theta, b->theta);
    return a->gap != b->gap ? COMPARE(a->gap, b->gap) : compare_points(a->at, b->at);
}

static rvg_status find_pinches(aisles *found) {
    const stack *s = found->draft->stack;
    measure_robot(found);
    for (const corner *c = s->index.corners; c < s->index.corners + s->index.corner_count; c++) {
        strip near = strip_along(&s->index, c->at, c->at, 2 * s->robot->radius);
        for (const wall *w; (w = strip_next_wall(&near));) TRY(note_gap(found, c, w));
        TRY(cancel_status(found->draft->team->options->cancel));
    }
    SORT(found->pinches, by_heading);
    return RVG_OK;
}

/* Each group's layer takes the heading of its tightest pinch. */
static rvg_status group_pinches(aisles *found) {
    draft *d = found->draft;
    const pinch *pinches = found->pinches.at;
    uint32_t i = 0;
    while (i < found->pinches.count && d->layers.count < MAX_LAYERS) {
        const pinch *first = &pinches[i], *tightest = first;
        TRY_MEMORY(PUSH(found->groups, i));
        for (; i < found->pinches.count && pinches[i].theta < first->theta + SAME_DIRECTION; i++)
            if (pinches[i].gap < tightest->gap) tightest = &pinches[i];
        int below = (int)lesser(tightest->theta / d->stack->step, d->stack->layers - 1);
        int above = d->layers.at[below].above;
        TRY_MEMORY(PUSH(d->layers,
                        (draft_layer){.theta = tightest->theta, .below = below, .above = above}));
    }
    TRY_MEMORY(PUSH(found->groups, i));
    return RVG_OK;
}

typedef struct {
    odd_layer odd;
    lookout seen;
    pair_list exits; /* a site's node in the layer below, and a bend */
} scratch;

static rvg_status make_cells_round(odd_layer *odd, const stack *s, vec at) {
    const wall_index *index = &s->index;
    box area = box_grown((box){at, at}, 2 * s->robot->radius);
    for (int row = row_of(index, area.low.y); row <= row_of(index, area.high.y); row++)
        for (int k = column_of(index, area.low.x); k <= column_of(index, area.high.x); k++)
            TRY(odd_layer_make_cell(odd, row * index->columns + k));
    return RVG_OK;
}

static rvg_status link_bend(const draft *d, draft_layer *layer, scratch *work, uint32_t i) {
    const node *bends = work->odd.bends.at;
    cone normals = node_cone(&bends[i]);
    gaze how = {.from = bends[i].at,
                .body = &work->odd.stance.body,
                .tangent_to = &normals,
                .layer = nodes_of_draft(&d->layers.at[layer->below]),
                .odd = &work->odd,
                .bend_sectors = HALF_THE_SECTORS};
    TRY_MEMORY(PUSH(layer->nodes, bends[i]));
    TRY(look_round(&work->seen, &d->stack->index, &how));
    TRY(link_bends(layer, d->stack, bends, i, &work->seen.bends));
    how.tangent_to = NULL;
    how.bend_sectors = 0;
    how.site_sectors = ALL_SECTORS;
    how.sites_per_sector = SITES_PER_SECTOR;
    how.site_range = INFINITY;
    TRY(look_round(&work->seen, &d->stack->index, &how));
    for (size_t k = 0; k < work->seen.sites.count; k++)
        TRY_MEMORY(PUSH(work->exits, (node_pair){work->seen.sites.at[k].node, i}));
    return i % 64 == 0 ? book_layer(d, layer) : RVG_OK;
}

static int by_site(const void *first, const void *second) {
    const node_pair *a = first, *b = second;
    return a->a != b->a ? COMPARE(a->a, b->a) : COMPARE(a->b, b->b);
}

/* Each site in view gets a node at the aisle's heading, with a turn to either even layer. */
static rvg_status add_exits(const draft *d, draft_layer *layer, pair_list *exits) {
    SORT(*exits, by_site);
    for (size_t i = 0; i < exits->count; i++) {
        uint32_t below = exits->at[i].a, own = (uint32_t)layer->nodes.count;
        if (i == 0 || below != exits->at[i - 1].a) {
            vec at = d->layers.at[layer->below].nodes.at[below].at;
            TRY_MEMORY(PUSH(layer->nodes, (node){.at = at, .turns = TURNS_UP | TURNS_DOWN}));
            TRY_MEMORY(PUSH(layer->turns_down, (node_pair){own, below}));
            TRY_MEMORY(PUSH(layer->turns_up, (node_pair){own, node_above(d, layer->below, below)}));
        }
        TRY_MEMORY(PUSH(layer->moves, (node_pair){exits->at[i].b, LAST(layer->turns_up).a}));
    }
    return book_layer(d, layer);
}

static rvg_status fill_layer(const aisles *found, size_t group, scratch *work) {
    const draft *d = found->draft;
    draft_layer *layer = &d->layers.at[d->stack->layers + group];
    TRY(odd_layer_open(&work->odd, d->stack, NULL, layer->theta, false));
    for (uint32_t i = found->groups.at[group]; i < found->groups.at[group + 1]; i++)
        TRY(make_cells_round(&work->odd, d->stack, found->pinches.at[i].at));
    for (uint32_t i = 0; i < work->odd.bends.count; i++) TRY(link_bend(d, layer, work, i));
    return add_exits(d, layer, &work->exits);
}

static rvg_status build_layer(void *context, size_t group) {
    scratch work = {0};
    rvg_status status = fill_layer(context, group, &work);
    odd_layer_free(&work.odd);
    lookout_free(&work.seen);
    free(work.exits.at);
    return status;
}

rvg_status draft_aisle_layers(draft *d, double progress) {
    aisles found = {.draft = d};
    rvg_status status = find_pinches(&found);
    if (status == RVG_OK) status = group_pinches(&found);
    if (status == RVG_OK)
        status = crew_run(d->team, build_layer, &found, found.groups.count - 1, progress);
    free(found.pinches.at);
    free(found.groups.at);
    return status;
}
