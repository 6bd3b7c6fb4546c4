#include "core/builder/draft.h"

#include "core/base/status.h"

rvg_status open_draft(draft *d, uint32_t number) {
    if (d->of_tile[number]) return RVG_OK;
    TRY_MEMORY(RESERVE(d->tiles, d->tiles.count + 1));
    tile_draft *t = allocate(1, sizeof *t);
    TRY_MEMORY(t);
    *t = (tile_draft){.number = number, .moved = EMPTY_BOX};
    d->of_tile[number] = d->tiles.at[d->tiles.count++] = t;
    return RVG_OK;
}

rvg_status open_drafts_around(draft *d, uint32_t number) {
    uint32_t around[MAX_TILES_AROUND];
    int count = tiles_around(d->graph, number, around);
    for (int i = 0; i < count; i++) TRY(open_draft(d, around[i]));
    return RVG_OK;
}

rvg_status reserve_draft(const draft *d, tile_draft *t) {
    const graph_tile *made = d->graph->tiles[t->number];
    size_t bytes = sizeof *t + ARRAY_BYTES(t->sites) + ARRAY_BYTES(t->gaps) + ARRAY_BYTES(t->edges);
    if (made && made != old_tile(d, t->number)) {
        bytes += made->size;
    } else { /* counting the nodes to come refuses a hopeless build at its beginning */
        for (size_t i = 0; i < t->sites.count; i++)
            bytes += t->sites.at[i].count * 2 * sizeof(node);
    }
    return job_reserve(d->job, &t->reserved, bytes);
}

void tile_draft_free(tile_draft *t) {
    free(t->sites.at);
    free(t->gaps.at);
    free(t->aisles.at);
    free(t->new_index);
    free(t->is_stale);
    free(t->edges.at);
    free(t);
}

void replace_tile(const draft *d, uint32_t number, graph_tile *made) {
    tile_release(d->graph->tiles[number]);
    d->graph->tiles[number] = made;
}

site_list sites_of(const draft *d, uint32_t number) {
    const graph_tile *old = old_tile(d, number);
    if (d->of_tile[number] && d->of_tile[number]->is_surveyed) return d->of_tile[number]->sites;
    return old ? (site_list){old->sites, old->header.sites, 0} : (site_list){0};
}

gap_list gaps_of(const draft *d, uint32_t number) {
    const graph_tile *old = old_tile(d, number);
    if (d->of_tile[number] && d->of_tile[number]->is_surveyed) return d->of_tile[number]->gaps;
    return old ? (gap_list){old->gaps, old->header.gaps, 0} : (gap_list){0};
}
