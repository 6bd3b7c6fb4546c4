#include "core/search/flood.h"

#include <string.h>

#include "core/base/status.h"
#include "core/graph/overlay.h"

static rvg_status visit(flood *f, node_id id) {
    if (f->tiles.first.at[id.tile] == NO_ID) {
        size_t first = f->is_reached.count, count = f->query->graph->tiles[id.tile]->header.nodes;
        TRY_MEMORY(RESIZE(f->is_reached, first + count) &&
                   tile_table_add(&f->tiles, id.tile, first, count));
        memset(f->is_reached.at + first, 0, count * sizeof(bool));
    }
    bool *is_reached = &f->is_reached.at[f->tiles.first.at[id.tile] + id.index];
    if (!*is_reached) TRY_MEMORY(PUSH(f->pending, id));
    *is_reached = true;
    return RVG_OK;
}

rvg_status flood_begin(flood *f, const search_query *q, const terminal *from) {
    f->query = q;
    f->is_reached.count = f->pending.count = 0;
    TRY_MEMORY(tile_table_reset(&f->tiles, q->graph));
    for (size_t i = 0; i < from->ports.count; i++) TRY(visit(f, from->ports.at[i].node));
    return RVG_OK;
}

rvg_status flood_run(flood *f, size_t most_nodes) {
    for (size_t done = 1; f->pending.count > 0 && done <= most_nodes; done++) {
        node_id id = f->pending.at[--f->pending.count];
        const graph_tile *t = f->query->graph->tiles[id.tile];
        for (const edge *e = edges_begin(t, id.index), *end = edges_end(t, id.index); e < end; e++)
            if (!is_cut(f->query->graph, id, *e)) TRY(visit(f, edge_end(*e)));
        if (done % POLL_INTERVAL == 0) TRY(cancel_status(f->query->cancel));
    }
    return RVG_OK;
}

bool flood_meets(const flood *f, const terminal *t) {
    for (size_t i = 0; i < t->ports.count; i++) {
        node_id id = t->ports.at[i].node;
        uint32_t first = f->tiles.first.at[id.tile];
        if (first != NO_ID && f->is_reached.at[first + id.index]) return true;
    }
    return false;
}

size_t flood_bytes(const flood *f) {
    return tile_table_bytes(&f->tiles) + ARRAY_BYTES(f->is_reached) + ARRAY_BYTES(f->pending);
}

void flood_free(flood *f) {
    tile_table_free(&f->tiles);
    free(f->is_reached.at);
    free(f->pending.at);
}
