/* Places a tile's nodes in every layer, and tells which of them it had before. */
#include <string.h>

#include "core/base/status.h"
#include "core/builder/draft.h"

typedef struct {
    const draft *draft;
    tile_draft *own;
    cell_block cells;
    site_list sites, old_sites; /* that stand in it */
    const aisle_layer *aisles;
    size_t aisle_count;
    oriented_robot in_aisle;
    node_list unsorted, nodes;
    id_list starts;
} placement;

static bool gather_sites(const placement *p, site_list from, site_list *to) {
    for (size_t i = 0; i < from.count; i++)
        if (block_holds(&p->draft->stack->index, p->cells, from.at[i].at) && !PUSH(*to, from.at[i]))
            return false;
    return true;
}

static rvg_status find_own_sites(placement *p) {
    uint32_t around[MAX_TILES_AROUND];
    int count = tiles_around(p->draft->graph, p->own->number, around);
    for (int i = 0; i < count; i++) {
        const graph_tile *old = old_tile(p->draft, around[i]);
        TRY_MEMORY(gather_sites(p, sites_of(p->draft, around[i]), &p->sites));
        if (old)
            TRY_MEMORY(
                gather_sites(p, (site_list){old->sites, old->header.sites, 0}, &p->old_sites));
    }
    return RVG_OK;
}

static rvg_status add_site_nodes(placement *p, int layer) {
    int layers = p->draft->stack->layers;
    for (size_t i = 0; i < p->sites.count; i++) {
        const site *s = &p->sites.at[i];
        uint16_t turns = (site_serves(s, layer, layers) ? TURNS_UP : 0) |
                         (site_serves(s, (layer + layers - 1) % layers, layers) ? TURNS_DOWN : 0);
        if (turns) TRY_MEMORY(PUSH(p->unsorted, (node){.at = s->at, .turns = turns}));
    }
    return RVG_OK;
}

static rvg_status list_nodes(placement *p, int layer) {
    const layer_stack *s = p->draft->stack;
    p->unsorted.count = 0;
    if (layer <= disc_layer(s)) {
        const wall_index *corners = has_overlay(p->draft->graph) ? &s->added : &s->index;
        TRY(vertices_in_cells(s, corners, &s->poses[layer], p->cells, &p->unsorted));
        return layer < s->layers ? add_site_nodes(p, layer) : RVG_OK;
    }
    const aisle_layer *aisle = &p->aisles[layer - first_aisle_layer(s)];
    TRY(orient_robot(&p->in_aisle, s, aisle->theta));
    for (int cell = 0; cell < CELLS_PER_TILE; cell++) {
        int column = p->cells.left + cell % TILE_WIDTH, row = p->cells.bottom + cell / TILE_WIDTH;
        if (aisle->cells >> cell & 1)
            TRY(vertices_in_cells(s, &s->index, &p->in_aisle,
                                  (cell_block){column, row, column, row}, &p->unsorted));
    }
    return RVG_OK;
}

static unsigned slot_of(const wall_index *index, const node *n) {
    return 2 * cell_in_tile(column_of(index, n->at.x), row_of(index, n->at.y)) + (n->turns != 0);
}

/* A counting sort by cell and kind. */
static rvg_status file_nodes(placement *p, int layer) {
    const wall_index *index = &p->draft->stack->index;
    uint32_t next[STARTS_PER_LAYER + 1] = {(uint32_t)p->nodes.count};
    if (p->nodes.count + p->unsorted.count >= MAX_TILE_NODES) return RVG_OVER_BUDGET;
    TRY_MEMORY(RESIZE(p->nodes, next[0] + p->unsorted.count));
    for (size_t i = 0; i < p->unsorted.count; i++) next[slot_of(index, &p->unsorted.at[i]) + 1]++;
    for (size_t slot = 0; slot < STARTS_PER_LAYER; slot++) {
        next[slot + 1] += next[slot];
        TRY_MEMORY(PUSH(p->starts, next[slot]));
    }
    for (size_t i = 0; i < p->unsorted.count; i++) {
        p->unsorted.at[i].layer = (uint16_t)layer;
        p->nodes.at[next[slot_of(index, &p->unsorted.at[i])]++] = p->unsorted.at[i];
    }
    return RVG_OK;
}

static void copy_items(void *to, const void *from, size_t count, size_t size) {
    if (count > 0) memcpy(to, from, count * size);
}

/* NULL in *made for a tile with nothing in it. */
static rvg_status make_tile(placement *p, graph_tile **made) {
    const draft *d = p->draft;
    int layers = first_aisle_layer(d->stack) + (int)p->aisle_count;
    for (int layer = 0; layer < layers; layer++) {
        TRY(list_nodes(p, layer));
        TRY(file_nodes(p, layer));
        TRY(cancel_status(d->job->options->cancel));
    }
    site_list sites = sites_of(d, p->own->number);
    gap_list gaps = gaps_of(d, p->own->number);
    tile_header h = {p->own->number, (uint32_t)p->aisle_count, (uint32_t)p->nodes.count,
                     .sites = (uint32_t)sites.count, .gaps = (uint32_t)gaps.count};
    if (h.nodes == 0 && h.aisles == 0 && h.sites == 0 && h.gaps == 0) return RVG_OK;
    TRY_MEMORY(PUSH(p->nodes, (node){0}) && PUSH(p->starts, h.nodes) && PUSH(p->starts, h.nodes));
    graph_tile *t = *made = tile_create(&h, d->stack->layers);
    TRY_MEMORY(t);
    copy_items(t->aisles, p->aisles, h.aisles, sizeof *t->aisles);
    copy_items(t->sites, sites.at, h.sites, sizeof *t->sites);
    copy_items(t->gaps, gaps.at, h.gaps, sizeof *t->gaps);
    copy_items(t->nodes, p->nodes.at, p->nodes.count, sizeof *t->nodes);
    copy_items(t->starts, p->starts.at, p->starts.count, sizeof *t->starts);
    return RVG_OK;
}

static bool is_same_node(const node *a, const node *b) {
    return same_point(a->at, b->at) && a->turns == b->turns &&
           memcmp(a->normals, b->normals, sizeof a->normals) == 0;
}

/* Pairs off equal nodes. Pairs keep their order, since order breaks ties among neighbours. */
static void match_layer(tile_draft *own, const graph_tile *old, int old_layer, graph_tile *t,
                        int layer) {
    const uint32_t *was = cell_starts(old, old_layer, 0), *is = cell_starts(t, layer, 0);
    for (size_t slot = 0; slot < STARTS_PER_LAYER; slot++) {
        for (uint32_t i = was[slot], next = is[slot]; i < was[slot + 1]; i++) {
            uint32_t k = next;
            while (k < is[slot + 1] && !is_same_node(&old->nodes[i], &t->nodes[k])) k++;
            if (k == is[slot + 1]) continue;
            own->new_index[i] = k;
            own->is_stale[k] = false;
            t->swept[k] = old->swept[i];
            t->anchors[k] = old->anchors[i];
            next = k + 1;
        }
    }
}

static rvg_status match_nodes(const draft *d, tile_draft *own, graph_tile *t) {
    const graph_tile *old = old_tile(d, own->number);
    uint32_t count = t ? t->header.nodes : 0, old_count = old ? old->header.nodes : 0;
    TRY_MEMORY(own->is_stale = allocate(count, sizeof(bool)));
    for (uint32_t i = 0; i < count; i++) own->is_stale[i] = true;
    if (!d->previous) return RVG_OK;
    TRY_MEMORY(own->new_index = allocate(old_count, sizeof(uint32_t)));
    for (uint32_t i = 0; i < old_count; i++) own->new_index[i] = NO_ID;
    int first_aisle = first_aisle_layer(d->stack);
    for (int layer = 0; old && t && layer < first_aisle; layer++)
        match_layer(own, old, layer, t, layer);
    for (int i = 0; old && t && i < (int)t->header.aisles; i++) {
        int was = tile_find_aisle(old, t->aisles[i].theta);
        if (was >= 0) match_layer(own, old, first_aisle + was, t, first_aisle + i);
    }
    for (uint32_t i = 0; i < count; i++)
        if (own->is_stale[i]) own->moved = box_with(own->moved, t->nodes[i].at);
    bool keeps_numbers = true;
    for (uint32_t i = 0; i < old_count; i++) {
        if (own->new_index[i] == NO_ID) own->moved = box_with(own->moved, old->nodes[i].at);
        keeps_numbers &= own->new_index[i] == i;
    }
    if (keeps_numbers) {
        free(own->new_index);
        own->new_index = NULL;
    }
    return RVG_OK;
}

static rvg_status place_if_changed(placement *p) {
    tile_draft *own = p->own;
    const graph_tile *old = old_tile(p->draft, own->number);
    TRY(find_own_sites(p));
    if (!own->is_surveyed && !own->has_new_aisles && p->sites.count == p->old_sites.count &&
        (p->sites.count == 0 ||
         memcmp(p->sites.at, p->old_sites.at, p->sites.count * sizeof(site)) == 0))
        return RVG_OK;
    p->aisles = own->has_new_aisles || !old ? own->aisles.at : old->aisles;
    p->aisle_count = own->has_new_aisles || !old ? own->aisles.count : old->header.aisles;
    graph_tile *made = NULL;
    TRY(make_tile(p, &made));
    replace_tile(p->draft, own->number, made);
    TRY(match_nodes(p->draft, own, made));
    return reserve_draft(p->draft, own);
}

static rvg_status place_in_tile(void *context, size_t i) {
    const draft *d = context;
    placement p = {d, d->tiles.at[i], .cells = tile_cells(d->graph, d->tiles.at[i]->number)};
    rvg_status status = place_if_changed(&p);
    free(p.sites.at);
    free(p.old_sites.at);
    oriented_robot_free(&p.in_aisle);
    free(p.unsorted.at);
    free(p.nodes.at);
    free(p.starts.at);
    return status;
}

rvg_status place_nodes(draft *d, double progress) {
    /* A tile's sites may stand in its neighbours. */
    for (size_t i = 0, count = d->tiles.count; i < count; i++)
        if (d->tiles.at[i]->is_surveyed) TRY(open_drafts_around(d, d->tiles.at[i]->number));
    return parallel_for(d->job, place_in_tile, d, d->tiles.count, progress);
}
