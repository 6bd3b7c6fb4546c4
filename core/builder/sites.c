/* Chooses a tile's sites among its candidates. A candidate is dropped if the robot can move from
 * it, within its slice, to a nearby site that serves that slice. */
#include "core/base/status.h"
#include "core/builder/draft.h"
#include "core/builder/site_candidates.h"

/* Sites that roll the robot round a corner must be close together for paths to be short, and are
 * seldom of use far from their own heading. */
static const struct {
    double spacing; /* in radii: a site this near makes a candidate needless */
    double turn;    /* the most radians that a site serves on each side of its own slice */
    /* In spin radii: an overlay takes the candidates this near to an obstacle. Those touch it; or,
     * if a path may depend on them, they may have been covered by a site that it now blocks. */
    double reach;
} RULES[] = {[OFF_CORNER] = {1.5, TAU, 1.1},
             [OFF_FOOT] = {0.3, PI / 18, 1.1},
             [AT_FOOT] = {0.3, PI / 2, 1.1},
             [AT_MINIMUM] = {1, TAU, OVERLAY_REACH}};

typedef struct {
    const slice_set *set;
    site_list *sites;
    vec_list *serving; /* per slice: where its sites are */
} choice;

static bool is_covered(const choice *made, candidate c, double spacing) {
    const vec_list *sites = &made->serving[c.slice];
    for (size_t i = sites->count; i-- > 0;)
        if (distance_squared(sites->at[i], c.at) <= spacing * spacing &&
            slice_is_clear(made->set, c.slice, c.at, sites->at[i]))
            return true;
    return false;
}

/* It serves the candidate's slice, and those on both sides as far as the robot can turn. */
static site widest_site(const slice_set *set, candidate c, double most_turn) {
    int layers = set->stack->layers, most = (int)greater(round(most_turn / set->stack->step), 1);
    if (has_room_to_spin(set, c.at)) return (site){c.at, 0, layers};
    site s = {c.at, c.slice, 1};
    while (s.count <= most && s.count < layers &&
           slice_is_clear(set, (s.first + s.count) % layers, c.at, c.at))
        s.count++;
    for (int k = 0; k < most && s.count < layers; k++, s.count++) {
        if (!slice_is_clear(set, (s.first + layers - 1) % layers, c.at, c.at)) break;
        s.first = (s.first + layers - 1) % layers;
    }
    return s;
}

static rvg_status add_site(choice *made, site s) {
    TRY_MEMORY(PUSH(*made->sites, s));
    for (int k = 0; k < s.count; k++)
        TRY_MEMORY(PUSH(made->serving[(s.first + k) % made->set->stack->layers], s.at));
    return RVG_OK;
}

static rvg_status choose_sites(choice *made, const site_candidates *found, rvg_cancel cancel) {
    const slice_set *set = made->set;
    for (int kind = 0; kind < KIND_COUNT; kind++) {
        for (size_t i = 0; i < found->of_kind[kind].count; i++) {
            candidate c = found->of_kind[kind].at[i];
            if (i % POLL_INTERVAL == 0) TRY(cancel_status(cancel));
            if (is_far_from_obstacles(set->stack, c.at, RULES[kind].reach * set->spin_radius))
                continue;
            if (!is_covered(made, c, RULES[kind].spacing * set->stack->robot->radius) &&
                slice_is_clear(set, c.slice, c.at, c.at) &&
                stack_is_open(set->stack, plus(c.at, set->slices[c.slice].inner)))
                TRY(add_site(made, widest_site(set, c, RULES[kind].turn)));
        }
    }
    return RVG_OK;
}

rvg_status find_sites(const draft *d, tile_draft *t) {
    const wall_index *index = &d->stack->index;
    rvg_cancel cancel = d->job->options->cancel;
    cell_block cells = tile_cells(d->graph, t->number);
    site_candidates found = {.slices = &d->slices};
    choice made = {&d->slices, &t->sites, allocate(d->stack->layers, sizeof(vec_list))};
    rvg_status status = made.serving ? RVG_OK : RVG_NO_MEMORY;
    /* A wall reaches half a cell out of its own along each axis, and candidates touch it. */
    double reach = M_SQRT1_2 * index->cell + (SITE_MARGIN + OVERLAY_REACH) * d->slices.spin_radius;
    for (int row = cells.bottom; row <= cells.top && row < index->rows; row++)
        for (int k = cells.left; status == RVG_OK && k <= cells.right && k < index->columns; k++)
            if (!is_cell_far_from_obstacles(d->stack, k, row, reach))
                status = propose_in_cell(&found, row * index->columns + k, cancel);
    if (status == RVG_OK) status = choose_sites(&made, &found, cancel);
    for (int i = 0; made.serving && i < d->stack->layers; i++) free(made.serving[i].at);
    free(made.serving);
    site_candidates_free(&found);
    return status;
}
