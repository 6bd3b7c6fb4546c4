#include "core/graph/neighbours.h"

#include "core/base/status.h"
#include "core/graph/swept_region.h"

/* The search of one sector. */
typedef struct {
    neighbours *visible;
    const rvg_graph *graph;
    const neighbour_query *how;
    bool for_vertices;
    size_t first_site; /* this sector's follow, sorted by distance */
    double site_range; /* it shrinks once there are enough */
} sector_search;

static inline rvg_status collect_vertices(const sector_search *s, const node *nodes, uint32_t tile,
                                          uint32_t first, uint32_t end) {
    for (uint32_t i = first; i < end; i++) {
        vec to = minus(nodes[i].at, s->how->from);
        if ((s->how->all_vertices || is_tangent(&nodes[i], to)) &&
            sweep_sees(&s->visible->sweep, nodes[i].at))
            TRY_MEMORY(PUSH(s->visible->vertices, (neighbour){{tile, i}, norm(to)}));
    }
    return RVG_OK;
}

static rvg_status collect_sites(sector_search *s, const graph_tile *t, uint32_t first,
                                uint32_t end) {
    const neighbour_query *how = s->how;
    neighbour_list *sites = &s->visible->sites;
    for (uint32_t i = first; i < end; i++) {
        const node *n = &t->nodes[i];
        double squared = distance_squared(n->at, how->from);
        if (squared >= s->site_range * s->site_range ||
            ((how->local || how->aisle) && !(n->turns & TURNS_UP)) ||
            !sweep_sees(&s->visible->sweep, n->at))
            continue;
        neighbour found = {{t->header.number, i}, sqrt(squared)};
        if (sites->count - s->first_site < how->sites_per_sector) TRY_MEMORY(PUSH(*sites, found));
        size_t k = sites->count - 1;
        for (; k > s->first_site && sites->at[k - 1].distance > found.distance; k--)
            sites->at[k] = sites->at[k - 1];
        sites->at[k] = found;
        if (sites->count - s->first_site == how->sites_per_sector)
            s->site_range = LAST(*sites).distance;
    }
    return RVG_OK;
}

static rvg_status collect_local_vertices(const sector_search *s, int column, int row) {
    vertex_range range;
    TRY(local_layer_cell(s->how->local, column, row, &range));
    return collect_vertices(s, s->how->local->vertices.at, NO_ID, range.first, range.end);
}

static inline rvg_status collect_in_cell(sector_search *s, const graph_tile *t, unsigned cell) {
    const neighbour_query *how = s->how;
    const uint32_t *starts = cell_starts(t, how->layer, cell), *own = how->local ? NULL : starts;
    if (how->aisle) {
        int aisle = tile_find_aisle(t, how->aisle->theta);
        own = aisle < 0 ? NULL : cell_starts(t, first_aisle_layer(&s->graph->stack) + aisle, cell);
    }
    if (own && s->for_vertices)
        TRY(collect_vertices(s, t->nodes, t->header.number, own[0], own[1]));
    bool has_sites = starts[1] < starts[2] && greater(s->visible->sweep.depth, 0) < s->site_range;
    return has_sites ? collect_sites(s, t, starts[1], starts[2]) : RVG_OK;
}

static rvg_status collect_in_column(sector_search *s) {
    const rvg_graph *graph = s->graph;
    const visibility_sweep *view = &s->visible->sweep;
    bool upright = view->sector & 1;
    for (const cell_run *run = view->runs.at; run < view->runs.at + view->runs.count; run++) {
        for (int k = run->from; k < run->to; k++) {
            int column = upright ? k : view->column, row = upright ? view->column : k;
            if (s->how->local && s->for_vertices) TRY(collect_local_vertices(s, column, row));
            for (uint32_t number = tile_of_cell(graph, column, row); number < graph->header.tiles;
                 number += graph->grid_tiles)
                if (graph->tiles[number])
                    TRY(collect_in_cell(s, graph->tiles[number], cell_in_tile(column, row)));
        }
    }
    return RVG_OK;
}

static uint64_t open_directions(const visibility_sweep *view) {
    uint64_t bins = 0;
    for (size_t i = 0; i < view->beams.count; i++)
        bins |= direction_bins(view->beams.at[i], view->sector);
    return bins;
}

static rvg_status search_sector(neighbours *visible, const rvg_graph *graph,
                                const neighbour_query *how, sector toward) {
    const wall_index *index = &graph->stack.index;
    visibility_sweep *view = &visible->sweep;
    sector_search s = {visible,
                       graph,
                       how,
                       how->vertex_sectors >> toward & 1,
                       visible->sites.count,
                       how->site_sectors >> toward & 1 ? INFINITY : 0};
    sweep_begin(view, index, how->body, how->from, toward, how->tangent_to);
    while ((s.for_vertices || view->depth + index->cell < s.site_range) && sweep_advance(view)) {
        TRY(collect_in_column(&s));
        /* The root is in column 0, so these are the last ones that begin within those depths. */
        if (view->line == NEAR_CELLS + 1) visible->swept.past_near |= open_directions(view);
        if (view->line == FAR_CELLS + 1) visible->swept.past_far |= open_directions(view);
    }
    extend_reach(&visible->swept, index, view->depth + index->cell);
    return view->out_of_memory ? RVG_NO_MEMORY : RVG_OK;
}

rvg_status find_neighbours(neighbours *visible, const rvg_graph *graph,
                           const neighbour_query *how) {
    visible->vertices.count = visible->sites.count = 0;
    for (sector s = EAST; s < SECTOR_COUNT; s++)
        if ((how->vertex_sectors | how->site_sectors) >> s & 1)
            TRY(search_sector(visible, graph, how, s));
    return RVG_OK;
}

size_t neighbours_bytes(const neighbours *visible) {
    const visibility_sweep *view = &visible->sweep;
    return ARRAY_BYTES(visible->vertices) + ARRAY_BYTES(visible->sites) + ARRAY_BYTES(view->beams) +
           ARRAY_BYTES(view->shadows) + ARRAY_BYTES(view->outline) + ARRAY_BYTES(view->hull) +
           ARRAY_BYTES(view->runs);
}

void neighbours_free(neighbours *visible) {
    sweep_free(&visible->sweep);
    free(visible->vertices.at);
    free(visible->sites.at);
}
