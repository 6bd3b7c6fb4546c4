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
} narrow_gap;

typedef struct {
    draft *draft;
    double narrowest, narrow_axis; /* the robot's least width, and its direction */
    ARRAY(narrow_gap) gaps;
    id_list groups; /* where each layer's gaps begin, and where the last one's end */
} aisles;

static double width_along(const layer_stack *s, double axis) {
    span extent = EMPTY_SPAN;
    vec direction = rotation(axis);
    for (size_t i = 0; i < s->tips.count; i++)
        extent = span_with(extent, dot(direction, s->tips.at[i].at));
    return extent.high - extent.low;
}

static void measure_robot(aisles *found) {
    const layer_stack *s = found->draft->stack;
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
    const layer_stack *s = found->draft->stack;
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
            TRY_MEMORY(PUSH(found->gaps, (narrow_gap){theta, gap, c->at}));
    }
    return RVG_OK;
}

static int by_heading(const void *first, const void *second) {
    const narrow_gap *a = first, *b = second;
    if (a->theta != b->theta) return COMPARE(a->theta, b->theta);
    return a->gap != b->gap ? COMPARE(a->gap, b->gap) : compare_points(a->at, b->at);
}

static rvg_status find_gaps(aisles *found) {
    const layer_stack *s = found->draft->stack;
    measure_robot(found);
    for (const corner *c = s->index.corners; c < s->index.corners + s->index.corner_count; c++) {
        strip near = strip_along(&s->index, c->at, c->at, 2 * s->robot->radius);
        for (const wall *w; (w = strip_next_wall(&near));) TRY(note_gap(found, c, w));
        TRY(cancel_status(found->draft->job->options->cancel));
    }
    SORT(found->gaps, by_heading);
    return RVG_OK;
}

/* Each group's layer takes the heading of its tightest narrow_gap. */
static rvg_status group_gaps(aisles *found) {
    draft *d = found->draft;
    const narrow_gap *gaps = found->gaps.at;
    uint32_t i = 0;
    while (i < found->gaps.count && d->layers.count < MAX_LAYERS) {
        const narrow_gap *first = &gaps[i], *tightest = first;
        TRY_MEMORY(PUSH(found->groups, i));
        for (; i < found->gaps.count && gaps[i].theta < first->theta + SAME_DIRECTION; i++)
            if (gaps[i].gap < tightest->gap) tightest = &gaps[i];
        int below = (int)lesser(tightest->theta / d->stack->step, d->stack->layers - 1);
        int above = d->layers.at[below].above;
        TRY_MEMORY(PUSH(d->layers,
                        (draft_layer){.theta = tightest->theta, .below = below, .above = above}));
    }
    TRY_MEMORY(PUSH(found->groups, i));
    return RVG_OK;
}

typedef struct {
    local_layer local;
    neighbours visible;
    pair_list exits; /* a site's node in the layer below, and a bend */
} scratch;

static rvg_status make_cells_round(local_layer *local, const layer_stack *s, vec at) {
    const wall_index *index = &s->index;
    box area = box_grown((box){at, at}, 2 * s->robot->radius);
    for (int row = row_of(index, area.low.y); row <= row_of(index, area.high.y); row++)
        for (int k = column_of(index, area.low.x); k <= column_of(index, area.high.x); k++)
            TRY(local_layer_make_cell(local, row * index->columns + k));
    return RVG_OK;
}

static rvg_status link_vertex(const draft *d, draft_layer *layer, scratch *work, uint32_t i) {
    const node *vertices = work->local.vertices.at;
    cone normals = node_cone(&vertices[i]);
    neighbour_query how = {.from = vertices[i].at,
                           .body = &work->local.robot.body,
                           .tangent_to = &normals,
                           .layer = nodes_of_draft(&d->layers.at[layer->below]),
                           .local = &work->local,
                           .vertex_sectors = HALF_THE_SECTORS};
    TRY_MEMORY(PUSH(layer->nodes, vertices[i]));
    TRY(find_neighbours(&work->visible, &d->stack->index, &how));
    TRY(link_vertices(layer, d->stack, vertices, i, &work->visible.vertices));
    how.tangent_to = NULL;
    how.vertex_sectors = 0;
    how.site_sectors = ALL_SECTORS;
    how.sites_per_sector = SITES_PER_SECTOR;
    how.site_range = INFINITY;
    TRY(find_neighbours(&work->visible, &d->stack->index, &how));
    for (size_t k = 0; k < work->visible.sites.count; k++)
        TRY_MEMORY(PUSH(work->exits, (node_pair){work->visible.sites.at[k].node, i}));
    return i % 64 == 0 ? reserve_layer(d, layer) : RVG_OK;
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
    return reserve_layer(d, layer);
}

static rvg_status fill_layer(const aisles *found, size_t group, scratch *work) {
    const draft *d = found->draft;
    draft_layer *layer = &d->layers.at[d->stack->layers + group];
    TRY(local_layer_open(&work->local, d->stack, NULL, layer->theta, false));
    for (uint32_t i = found->groups.at[group]; i < found->groups.at[group + 1]; i++)
        TRY(make_cells_round(&work->local, d->stack, found->gaps.at[i].at));
    for (uint32_t i = 0; i < work->local.vertices.count; i++) TRY(link_vertex(d, layer, work, i));
    return add_exits(d, layer, &work->exits);
}

static rvg_status build_layer(void *context, size_t group) {
    scratch work = {0};
    rvg_status status = fill_layer(context, group, &work);
    local_layer_free(&work.local);
    neighbours_free(&work.visible);
    free(work.exits.at);
    return status;
}

rvg_status draft_aisle_layers(draft *d, double progress) {
    aisles found = {.draft = d};
    rvg_status status = find_gaps(&found);
    if (status == RVG_OK) status = group_gaps(&found);
    if (status == RVG_OK)
        status = parallel_for(d->job, build_layer, &found, found.groups.count - 1, progress);
    free(found.gaps.at);
    free(found.groups.at);
    return status;
}
