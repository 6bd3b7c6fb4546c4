#include "core/graph/look.h"

#include "core/base/status.h"

static rvg_status look_for_bends(lookout *seen, const gaze *how, uint32_t cell) {
    const node *nodes = how->layer.nodes;
    bend_range range = {how->layer.starts[2 * cell], how->layer.starts[2 * cell + 1], true};
    if (how->odd) {
        if (how->odd->grows) TRY(odd_layer_make_cell(how->odd, cell));
        nodes = how->odd->bends.at;
        range = how->odd->cells[cell];
    }
    for (uint32_t i = range.first; i < range.end; i++) {
        vec to = minus(nodes[i].at, how->from);
        if (is_tangent(&nodes[i], to) && sight_reaches(&seen->sight, nodes[i].at))
            TRY_MEMORY(PUSH(seen->bends, (sighting){i, norm(to)}));
    }
    return RVG_OK;
}

/* Keeps this sector's sites, those from `first` on, sorted. *range shrinks once there are enough.
 */
static rvg_status look_for_sites(lookout *seen, const gaze *how, uint32_t cell, size_t first,
                                 double *range) {
    sighting_list *sites = &seen->sites;
    for (uint32_t i = how->layer.starts[2 * cell + 1]; i < how->layer.starts[2 * cell + 2]; i++) {
        const node *n = &how->layer.nodes[i];
        double squared = distance_squared(n->at, how->from);
        if (squared >= *range * *range || (how->odd && !(n->turns & TURNS_UP)) ||
            !sight_reaches(&seen->sight, n->at))
            continue;
        sighting found = {i, sqrt(squared)};
        if (sites->count - first < how->sites_per_sector) TRY_MEMORY(PUSH(*sites, found));
        size_t k = sites->count - 1;
        for (; k > first && sites->at[k - 1].distance > found.distance; k--)
            sites->at[k] = sites->at[k - 1];
        sites->at[k] = found;
        if (sites->count - first == how->sites_per_sector) *range = LAST(*sites).distance;
    }
    return RVG_OK;
}

static rvg_status look_toward(lookout *seen, const wall_index *index, const gaze *how, sector s) {
    sight *view = &seen->sight;
    bool for_bends = how->bend_sectors >> s & 1;
    double range = how->site_sectors >> s & 1 ? how->site_range : -INFINITY;
    size_t first_site = seen->sites.count;
    sight_begin(view, index, how->body, how->from, s, how->tangent_to);
    for (double depth = 0; (for_bends || depth < range) && sight_advance(view);) {
        for (size_t i = 0; i < view->cells.count; i++) {
            if (for_bends) TRY(look_for_bends(seen, how, view->cells.at[i]));
            if (depth < range)
                TRY(look_for_sites(seen, how, view->cells.at[i], first_site, &range));
        }
        depth = view->depth + index->cell;
    }
    return view->out_of_memory ? RVG_NO_MEMORY : RVG_OK;
}

rvg_status look_round(lookout *seen, const wall_index *index, const gaze *how) {
    seen->bends.count = seen->sites.count = 0;
    for (sector s = EAST; s < SECTOR_COUNT; s++)
        if ((how->bend_sectors | how->site_sectors) >> s & 1) TRY(look_toward(seen, index, how, s));
    return RVG_OK;
}

void lookout_free(lookout *seen) {
    sight_free(&seen->sight);
    free(seen->bends.at);
    free(seen->sites.at);
}
