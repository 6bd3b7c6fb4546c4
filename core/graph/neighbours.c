#include "core/graph/neighbours.h"

#include "core/base/status.h"

static rvg_status collect_vertices(neighbours *visible, const neighbour_query *how, uint32_t cell) {
    const node *nodes = how->layer.nodes;
    vertex_range range = {how->layer.starts[2 * cell], how->layer.starts[2 * cell + 1], true};
    if (how->local) {
        if (how->local->grows) TRY(local_layer_make_cell(how->local, cell));
        nodes = how->local->vertices.at;
        range = how->local->cells[cell];
    }
    for (uint32_t i = range.first; i < range.end; i++) {
        vec to = minus(nodes[i].at, how->from);
        if (is_tangent(&nodes[i], to) && sweep_sees(&visible->sweep, nodes[i].at))
            TRY_MEMORY(PUSH(visible->vertices, (neighbour){i, norm(to)}));
    }
    return RVG_OK;
}

/* Keeps this sector's sites, those from `first` on, sorted. *range shrinks once there are enough.
 */
static rvg_status collect_sites(neighbours *visible, const neighbour_query *how, uint32_t cell,
                                size_t first, double *range) {
    neighbour_list *sites = &visible->sites;
    for (uint32_t i = how->layer.starts[2 * cell + 1]; i < how->layer.starts[2 * cell + 2]; i++) {
        const node *n = &how->layer.nodes[i];
        double squared = distance_squared(n->at, how->from);
        if (squared >= *range * *range || (how->local && !(n->turns & TURNS_UP)) ||
            !sweep_sees(&visible->sweep, n->at))
            continue;
        neighbour found = {i, sqrt(squared)};
        if (sites->count - first < how->sites_per_sector) TRY_MEMORY(PUSH(*sites, found));
        size_t k = sites->count - 1;
        for (; k > first && sites->at[k - 1].distance > found.distance; k--)
            sites->at[k] = sites->at[k - 1];
        sites->at[k] = found;
        if (sites->count - first == how->sites_per_sector) *range = LAST(*sites).distance;
    }
    return RVG_OK;
}

static rvg_status sweep_sector(neighbours *visible, const wall_index *index,
                               const neighbour_query *how, sector s) {
    visibility_sweep *view = &visible->sweep;
    bool for_vertices = how->vertex_sectors >> s & 1;
    double range = how->site_sectors >> s & 1 ? how->site_range : -INFINITY;
    size_t first_site = visible->sites.count;
    sweep_begin(view, index, how->body, how->from, s, how->tangent_to);
    for (double depth = 0; (for_vertices || depth < range) && sweep_advance(view);) {
        for (size_t i = 0; i < view->cells.count; i++) {
            if (for_vertices) TRY(collect_vertices(visible, how, view->cells.at[i]));
            if (depth < range)
                TRY(collect_sites(visible, how, view->cells.at[i], first_site, &range));
        }
        depth = view->depth + index->cell;
    }
    return view->out_of_memory ? RVG_NO_MEMORY : RVG_OK;
}

rvg_status find_neighbours(neighbours *visible, const wall_index *index,
                           const neighbour_query *how) {
    visible->vertices.count = visible->sites.count = 0;
    for (sector s = EAST; s < SECTOR_COUNT; s++)
        if ((how->vertex_sectors | how->site_sectors) >> s & 1)
            TRY(sweep_sector(visible, index, how, s));
    return RVG_OK;
}

void neighbours_free(neighbours *visible) {
    sweep_free(&visible->sweep);
    free(visible->vertices.at);
    free(visible->sites.at);
}
