/* Chooses a tile's sites among its candidates. A candidate is dropped if the robot can move from
 * it, within its slice, to a nearby site that serves that slice. */
#include "core/base/status.h"
#include "core/builder/draft.h"
#include "core/builder/site_candidates.h"

/* In radii: a site this near makes a candidate needless. Those that roll the robot round a corner
 * must be close together for paths to be short. */
static const double spacings[] = {
    [OFF_CORNER] = 1.5, [OFF_FOOT] = 0.3, [AT_FOOT] = 0.3, [AT_MINIMUM] = 1};

static bool is_covered(const slice_set *set, const site_list *sites, candidate c, double spacing) {
    for (size_t i = sites->count; i-- > 0;) {
        const site *s = &sites->at[i];
        if (distance_squared(s->at, c.at) <= spacing * spacing &&
            site_serves(s, c.slice, set->stack->layers) &&
            slice_is_clear(set, c.slice, c.at, s->at))
            return true;
    }
    return false;
}

/* It serves the candidate's slice, and those on both sides as far as the robot can turn. */
static site widest_site(const slice_set *set, candidate c) {
    int layers = set->stack->layers;
    if (has_room_to_spin(set, c.at)) return (site){c.at, 0, layers};
    site s = {c.at, c.slice, 1};
    while (s.count < layers && slice_is_clear(set, (s.first + s.count) % layers, c.at, c.at))
        s.count++;
    for (; s.count < layers && slice_is_clear(set, (s.first + layers - 1) % layers, c.at, c.at);
         s.count++)
        s.first = (s.first + layers - 1) % layers;
    return s;
}

static rvg_status choose_sites(const site_candidates *found, rvg_cancel cancel, site_list *sites) {
    const slice_set *set = found->slices;
    for (int kind = 0; kind < KIND_COUNT; kind++) {
        for (size_t i = 0; i < found->of_kind[kind].count; i++) {
            candidate c = found->of_kind[kind].at[i];
            if (i % POLL_INTERVAL == 0) TRY(cancel_status(cancel));
            if (!is_covered(set, sites, c, spacings[kind] * set->stack->robot->radius) &&
                slice_is_clear(set, c.slice, c.at, c.at) &&
                stack_is_open(set->stack, plus(c.at, set->slices[c.slice].inner)))
                TRY_MEMORY(PUSH(*sites, widest_site(set, c)));
        }
    }
    return RVG_OK;
}

rvg_status find_sites(const draft *d, tile_draft *t) {
    const wall_index *index = &d->stack->index;
    rvg_cancel cancel = d->job->options->cancel;
    cell_block cells = tile_cells(d->graph, t->number);
    site_candidates found = {.slices = &d->slices};
    rvg_status status = RVG_OK;
    for (int row = cells.bottom; row <= cells.top && row < index->rows; row++)
        for (int k = cells.left; status == RVG_OK && k <= cells.right && k < index->columns; k++)
            status = propose_in_cell(&found, row * index->columns + k, cancel);
    if (status == RVG_OK) status = choose_sites(&found, cancel, &t->sites);
    site_candidates_free(&found);
    return status;
}
