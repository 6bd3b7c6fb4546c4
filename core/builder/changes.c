/* What an edit touches: the polygons that differ, the tiles near them, and the nodes that see them.
 */
#include "core/base/status.h"
#include "core/builder/draft.h"
#include "core/graph/swept_region.h"

/* In spin radii. A site stands up to 1.1 from the wall that it is for, and is tested against walls
 * up to 1 further. A narrow gap is at most 2 wide. */
#define SURVEY_REACH 2.2
/* In spin radii: how far from a wall it can block the robot, and a little for rounding. */
#define WALL_REACH 1.01

typedef struct {
    polygon_digest digest;
    int sign; /* -1 before, and 1 after */
} signed_digest;

static int by_hash(const void *a, const void *b) {
    return COMPARE(((const signed_digest *)a)->digest.hash,
                   ((const signed_digest *)b)->digest.hash);
}

rvg_status list_changes(const rvg_map *before, const rvg_map *after, box_list *changes) {
    if (before == after) return RVG_OK;
    size_t old = before ? before->digests.count : 0, new = after ? after->digests.count : 0;
    signed_digest *all = allocate(old + new, sizeof *all);
    TRY_MEMORY(all);
    size_t count = 0;
    for (size_t i = 0; i < old || i < new; i++) {
        if (i < old && i < new && before->digests.at[i].hash == after->digests.at[i].hash) continue;
        if (i < old) all[count++] = (signed_digest){before->digests.at[i], -1};
        if (i < new) all[count++] = (signed_digest){after->digests.at[i], 1};
    }
    qsort(all, count, sizeof *all, by_hash);
    bool whole = true;
    for (size_t i = 0, end = 0; whole && i < count; i = end) {
        int balance = 0;
        while (end < count && all[end].digest.hash == all[i].digest.hash)
            balance += all[end++].sign;
        box bounds = all[i].digest.bounds;
        if (balance != 0 && bounds.low.x <= bounds.high.x) whole = PUSH(*changes, bounds);
    }
    free(all);
    return whole ? RVG_OK : RVG_NO_MEMORY;
}

static rvg_status open_for_survey(draft *d, cell_block cells) {
    for (int row = cells.bottom / TILE_WIDTH; row <= cells.top / TILE_WIDTH; row++) {
        for (int column = cells.left / TILE_WIDTH; column <= cells.right / TILE_WIDTH; column++) {
            uint32_t number = tile_to_fill(d, (uint32_t)(row * d->graph->tile_columns + column));
            TRY(open_draft(d, number));
            d->of_tile[number]->is_surveyed = true;
        }
    }
    return RVG_OK;
}

static rvg_status survey_tile(void *context, size_t i) {
    const draft *d = context;
    TRY(find_sites(d, d->tiles.at[i]));
    TRY(find_gaps(d, d->tiles.at[i]));
    return reserve_draft(d, d->tiles.at[i]);
}

rvg_status survey_tiles(draft *d, double progress) {
    const wall_index *index = &d->stack->index;
    /* A wall belongs to the cell of its middle, and reaches half a cell out of it. */
    double reach = index->cell / 2 + SURVEY_REACH * d->slices.spin_radius + d->stack->thickening;
    if (!d->previous)
        TRY(open_for_survey(d, (cell_block){0, 0, index->columns - 1, index->rows - 1}));
    for (size_t i = 0; d->previous && i < d->changes.count; i++)
        TRY(open_for_survey(d, cells_under(index, box_grown(d->changes.at[i], reach))));
    return parallel_for(d->job, survey_tile, d, d->tiles.count, progress);
}

/* The first stale node of a tile that is still the previous graph's gets it a copy to write in. */
static rvg_status mark_stale(draft *d, uint32_t number, uint32_t index) {
    TRY(open_draft(d, number));
    tile_draft *t = d->of_tile[number];
    if (!t->is_stale) {
        graph_tile *copy = tile_copy(d->graph->tiles[number], 0, d->stack->layers);
        TRY_MEMORY(copy);
        replace_tile(d, number, copy);
        TRY_MEMORY(t->is_stale = allocate(copy->header.nodes, sizeof(bool)));
    }
    t->is_stale[index] = true;
    return RVG_OK;
}

static rvg_status mark_in_tile(draft *d, uint32_t number) {
    const wall_index *index = &d->stack->index;
    const graph_tile *old = old_tile(d, number);
    if (!old || !d->graph->tiles[number]) return RVG_OK;
    box in_reach = box_grown(block_bounds(index, tile_cells(d->graph, number)),
                             reach_length(index, old->reach));
    const uint32_t *new_index = d->of_tile[number] ? d->of_tile[number]->new_index : NULL;
    for (size_t k = 0; k < d->changes.count; k++) {
        box change = d->changes.at[k];
        if (!boxes_meet(in_reach, change)) continue;
        TRY(cancel_status(d->job->options->cancel));
        for (uint32_t i = 0; i < old->header.nodes; i++) {
            uint32_t now = new_index ? new_index[i] : i;
            if (now != NO_ID && swept_region_meets(old->swept[i], index, old->nodes[i].at, change))
                TRY(mark_stale(d, number, now));
        }
    }
    return RVG_OK;
}

rvg_status mark_stale_nodes(draft *d) {
    if (!d->previous || d->changes.count == 0) return RVG_OK;
    double reach = WALL_REACH * d->slices.spin_radius + d->stack->thickening;
    for (size_t i = 0; i < d->changes.count; i++)
        d->changes.at[i] = box_grown(d->changes.at[i], reach);
    for (size_t i = 0; i < d->tiles.count; i++) {
        box moved = d->tiles.at[i]->moved;
        if (moved.low.x <= moved.high.x)
            TRY_MEMORY(PUSH(d->changes, box_grown(moved, CELL_ROUNDING * d->stack->index.cell)));
    }
    for (uint32_t number = 0; number < d->graph->header.tiles; number++)
        TRY(mark_in_tile(d, number));
    return RVG_OK;
}
