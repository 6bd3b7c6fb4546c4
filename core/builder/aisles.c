/* Layers for tight aisles. Where a corner faces a wall across a gap that the robot fits only
 * between two even layers, it gets a layer with its narrowest side along that wall, round such
 * corners alone. */
#include "core/base/status.h"
#include "core/builder/draft.h"
#include "core/geometry/ring.h"

/* Radians. Gaps whose directions differ by less share a layer. */
#define SAME_DIRECTION 1e-3
/* Radians. A heading this near to an even layer's is that layer's but for rounding. */
#define ON_EVEN_LAYER 1e-9
/* Relative. The nearest point of the wall may be this much further off than its line. */
#define FACING_MARGIN 1.001
/* A sine: by how much the way across a gap may miss the corner's normals. */
#define ACROSS_SLACK 0.05
/* In radii: an aisle layer has vertices this far round each of its gaps. */
#define AISLE_REACH 2

static double width_along(const layer_stack *s, double axis) {
    span extent = EMPTY_SPAN;
    vec direction = rotation(axis);
    for (size_t i = 0; i < s->tips.count; i++)
        extent = span_with(extent, dot(direction, s->tips.at[i].at));
    return extent.high - extent.low;
}

narrowest_side find_narrowest_side(const layer_stack *s) {
    const vec_list *hull = &s->robot->hull;
    narrowest_side best = {INFINITY, 0};
    for (size_t i = 0; i < hull->count; i++) {
        vec normal = right_of(minus(ring_next(hull, i), hull->at[i]));
        double axis = atan2(normal.y, normal.x), width = width_along(s, axis);
        if (width < best.width - s->slack) best = (narrowest_side){width, axis};
    }
    return best;
}

static rvg_status note_gap(const draft *d, const corner *c, const wall *w, gap_list *gaps) {
    const layer_stack *s = d->stack;
    double gap = dot(w->normal, minus(w->a, c->at));
    vec across = times(w->normal, gap < 0 ? -1 : 1);
    gap = fabs(gap);
    if (gap < d->narrowest.width - s->slack || gap > 2 * d->slices.spin_radius ||
        gap > d->narrowest.width + s->robot->radius * s->step ||
        norm(from_segment(c->at, w->a, w->b)) > gap * FACING_MARGIN ||
        !cone_holds(c->normals, across, ACROSS_SLACK))
        return RVG_OK;
    double axis = atan2(across.y, across.x), period = s->layers * s->step;
    /* With an even number of copies, going through backward is in the same stored layer. */
    for (int way = 0; way < (s->copies % 2 ? 2 : 1); way++) {
        double theta = fmod(axis - d->narrowest.axis + way * PI + 2 * TAU, period);
        double past = fmod(theta, s->step), turned = d->narrowest.axis + past;
        if (lesser(past, s->step - past) > ON_EVEN_LAYER &&
            lesser(width_along(s, turned), width_along(s, turned - s->step)) > gap + s->slack)
            TRY_MEMORY(PUSH(*gaps, (narrow_gap){theta, gap, c->at}));
    }
    return RVG_OK;
}

rvg_status find_gaps(const draft *d, tile_draft *t) {
    const wall_index *index = &d->stack->index;
    cell_block cells = tile_cells(d->graph, t->number);
    int end = cells.right < index->columns ? cells.right + 1 : index->columns;
    for (int row = cells.bottom; row <= cells.top && row < index->rows; row++) {
        const uint32_t *starts = index->corner_starts + (size_t)row * index->columns;
        for (uint32_t i = starts[cells.left]; i < starts[end]; i++) {
            const corner *c = &index->corners[i];
            strip near =
                strip_along(index, c->at, c->at, 2 * FACING_MARGIN * d->slices.spin_radius);
            for (const wall *w; (w = strip_next_wall(&near));) TRY(note_gap(d, c, w, &t->gaps));
            TRY(cancel_status(d->job->options->cancel));
        }
    }
    return RVG_OK;
}

typedef struct {
    uint32_t tile;
    aisle_layer layer;
} aisle_piece;

typedef struct {
    gap_list gaps;
    ARRAY(aisle_piece) pieces; /* one per gap and cell */
} aisle_plan;

static int by_heading(const void *first, const void *second) {
    const narrow_gap *a = first, *b = second;
    return a->theta != b->theta ? COMPARE(a->theta, b->theta) : COMPARE(a->width, b->width);
}

static int by_tile(const void *first, const void *second) {
    const aisle_piece *a = first, *b = second;
    return a->tile != b->tile ? COMPARE(a->tile, b->tile) : COMPARE(a->layer.theta, b->layer.theta);
}

static rvg_status add_pieces(const draft *d, aisle_plan *plan, vec at, double theta) {
    const layer_stack *s = d->stack;
    uint32_t below = (uint32_t)lesser(theta / s->step, s->layers - 1);
    cell_block near =
        cells_under(&s->index, box_grown((box){at, at}, AISLE_REACH * s->robot->radius));
    for (int row = near.bottom; row <= near.top; row++)
        for (int column = near.left; column <= near.right; column++)
            TRY_MEMORY(
                PUSH(plan->pieces, (aisle_piece){tile_of_cell(d->graph, column, row),
                                                 {theta, below, 1u << cell_in_tile(column, row)}}));
    return RVG_OK;
}

/* Over the whole map, since a long aisle's gaps must share a layer. Each group's layer takes the
 * heading of its tightest gap. */
static rvg_status group_gaps(const draft *d, aisle_plan *plan) {
    for (uint32_t number = 0; number < d->graph->header.tiles; number++) {
        gap_list own = gaps_of(d, number);
        for (size_t i = 0; i < own.count; i++) TRY_MEMORY(PUSH(plan->gaps, own.at[i]));
    }
    SORT(plan->gaps, by_heading);
    const narrow_gap *gaps = plan->gaps.at;
    for (size_t first = 0, end = 0; first < plan->gaps.count;) {
        const narrow_gap *tightest = &gaps[first];
        for (; end < plan->gaps.count && gaps[end].theta <= gaps[first].theta + SAME_DIRECTION;
             end++)
            if (gaps[end].width < tightest->width) tightest = &gaps[end];
        for (; first < end; first++) TRY(add_pieces(d, plan, gaps[first].at, tightest->theta));
    }
    SORT(plan->pieces, by_tile);
    return RVG_OK;
}

/* Merges the pieces of one tile and heading. */
static void merge_pieces(aisle_plan *plan) {
    aisle_piece *pieces = plan->pieces.at;
    size_t kept = 0;
    for (size_t i = 0; i < plan->pieces.count; i++) {
        if (kept > 0 && by_tile(&pieces[kept - 1], &pieces[i]) == 0)
            pieces[kept - 1].layer.cells |= pieces[i].layer.cells;
        else
            pieces[kept++] = pieces[i];
    }
    plan->pieces.count = kept;
}

static rvg_status hand_out(draft *d, const aisle_plan *plan) {
    size_t end = 0;
    for (uint32_t number = 0; number < d->graph->header.tiles; number++) {
        const graph_tile *old = old_tile(d, number);
        size_t first = end, old_count = old ? old->header.aisles : 0;
        bool same = true;
        for (; end < plan->pieces.count && plan->pieces.at[end].tile == number; end++) {
            aisle_layer now = plan->pieces.at[end].layer;
            same = same && end - first < old_count && old->aisles[end - first].theta == now.theta &&
                   old->aisles[end - first].cells == now.cells;
        }
        if (same && end - first == old_count) continue;
        TRY(open_draft(d, number));
        tile_draft *t = d->of_tile[number];
        t->has_new_aisles = true;
        for (size_t i = first; i < end; i++) TRY_MEMORY(PUSH(t->aisles, plan->pieces.at[i].layer));
    }
    return RVG_OK;
}

/* An overlay gets the cells that the old layers lack. It repeats those near its obstacles, whose
 * vertices must find the new sites. */
static rvg_status hand_out_to_overlay(draft *d, const aisle_plan *plan) {
    for (size_t i = 0; i < plan->pieces.count; i++) {
        aisle_piece own = plan->pieces.at[i];
        const graph_tile *old = old_tile(d, own.tile);
        int was = old ? tile_find_aisle(old, own.layer.theta) : -1;
        bool is_surveyed = d->of_tile[tile_to_fill(d, own.tile)];
        cell_block cells = tile_cells(d->graph, own.tile);
        for (int cell = 0; was >= 0 && cell < CELLS_PER_TILE; cell++) {
            int column = cells.left + cell % TILE_WIDTH, row = cells.bottom + cell / TILE_WIDTH;
            if (old->aisles[was].cells & own.layer.cells & 1u << cell &&
                (!is_surveyed ||
                 is_cell_far_from_obstacles(d->stack, column, row, d->slices.spin_radius)))
                own.layer.cells &= ~(1u << cell);
        }
        if (own.layer.cells == 0) continue;
        TRY(open_draft(d, tile_to_fill(d, own.tile)));
        tile_draft *t = d->of_tile[tile_to_fill(d, own.tile)];
        t->has_new_aisles = true;
        TRY_MEMORY(PUSH(t->aisles, own.layer));
    }
    return RVG_OK;
}

rvg_status plan_aisle_layers(draft *d) {
    aisle_plan plan = {0};
    rvg_status status = group_gaps(d, &plan);
    merge_pieces(&plan);
    if (status == RVG_OK)
        status = (has_overlay(d->graph) ? hand_out_to_overlay : hand_out)(d, &plan);
    free(plan.gaps.at);
    free(plan.pieces.at);
    return status;
}
