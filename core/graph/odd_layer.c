#include "core/graph/odd_layer.h"

#include "core/base/status.h"

rvg_status odd_layer_open(odd_layer *layer, const stack *s, const rvg_map *extra, double theta,
                          bool grows) {
    while (layer->made.count > 0)
        layer->cells[layer->made.at[--layer->made.count]] = (bend_range){0};
    layer->bends.count = 0;
    layer->grows = grows;
    if (layer->cell_room < cell_count(&s->index)) {
        free(layer->cells);
        layer->cell_room = 0;
        TRY_MEMORY(layer->cells = allocate(cell_count(&s->index), sizeof(bend_range)));
        layer->cell_room = cell_count(&s->index);
    }
    return stance_make(&layer->stance, s, extra, theta);
}

rvg_status odd_layer_make_cell(odd_layer *layer, uint32_t cell) {
    if (layer->cells[cell].made) return RVG_OK;
    uint32_t first = (uint32_t)layer->bends.count;
    TRY_MEMORY(PUSH(layer->made, cell));
    TRY(bends_in_cell(&layer->stance, cell, &layer->bends));
    layer->cells[cell] = (bend_range){first, (uint32_t)layer->bends.count, true};
    return RVG_OK;
}

void odd_layer_free(odd_layer *layer) {
    stance_free(&layer->stance);
    free(layer->bends.at);
    free(layer->cells);
    free(layer->made.at);
}
