#include "core/graph/tile.h"

#include <string.h>

static size_t start_count(const tile_header *h, int even_layers) {
    return ((size_t)even_layers + 1 + h->aisles) * STARTS_PER_LAYER + 2;
}

size_t tile_size(const tile_header *h, int even_layers) {
    return sizeof *h + h->aisles * sizeof(aisle_layer) + h->sites * sizeof(site) +
           h->gaps * sizeof(narrow_gap) + sizeof(node) +
           h->nodes * (sizeof(node) + sizeof(swept_region) + sizeof(node_id)) +
           start_count(h, even_layers) * sizeof(uint32_t) + h->edges * sizeof(edge);
}

static graph_tile *lay_out(graph_tile *t, shared_blob *blob, char *stored, int even_layers) {
    atomic_init(&t->references, 1);
    t->blob = blob;
    t->stored = stored;
    const tile_header *h = memcpy(&t->header, stored, sizeof *h);
    t->size = tile_size(h, even_layers);
    t->reach = 0;
    t->aisles = (aisle_layer *)(stored + sizeof *h);
    t->sites = (site *)(t->aisles + h->aisles);
    t->gaps = (narrow_gap *)(t->sites + h->sites);
    t->nodes = (node *)(t->gaps + h->gaps);
    t->swept = (swept_region *)(t->nodes + h->nodes + 1);
    t->anchors = (node_id *)(t->swept + h->nodes);
    t->starts = (uint32_t *)(t->anchors + h->nodes);
    t->edges = (edge *)(t->starts + start_count(h, even_layers));
    return t;
}

graph_tile *tile_create(const tile_header *h, int even_layers) {
    graph_tile *t = malloc(sizeof *t + tile_size(h, even_layers));
    return t ? lay_out(t, NULL, memcpy(t + 1, h, sizeof *h), even_layers) : NULL;
}

graph_tile *tile_in_blob(shared_blob *blob, char *stored, int even_layers) {
    graph_tile *t = malloc(sizeof *t);
    if (!t) return NULL;
    atomic_fetch_add(&blob->references, 1);
    return lay_out(t, blob, stored, even_layers);
}

graph_tile *tile_copy(const graph_tile *t, uint32_t edges, int even_layers) {
    tile_header header = t->header;
    header.edges = edges;
    graph_tile *copy = tile_create(&header, even_layers);
    if (copy) memcpy(copy->aisles, t->aisles, (size_t)((char *)t->edges - (char *)t->aisles));
    return copy;
}

void tile_find_reach(graph_tile *t) {
    for (uint32_t i = 0; i < t->header.nodes; i++)
        if (t->swept[i].reach > t->reach) t->reach = t->swept[i].reach;
}

void blob_release(shared_blob *blob) {
    if (!blob || atomic_fetch_sub(&blob->references, 1) > 1) return;
    free(blob->bytes);
    free(blob);
}

void tile_release(graph_tile *t) {
    if (!t || atomic_fetch_sub(&t->references, 1) > 1) return;
    blob_release(t->blob);
    free(t);
}
