#include "core/graph/local_layer.h"

#include "core/base/status.h"

rvg_status local_layer_open(local_layer *layer, const layer_stack *s, const rvg_map *extra,
                            double theta, bool grows) {
    while (layer->made.count > 0)
        layer->cells[layer->made.at[--layer->made.count]] = (vertex_range){0};
    layer->vertices.count = 0;
    layer->grows = grows;
    if (layer->cell_room < cell_count(&s->index)) {
        free(layer->cells);
        layer->cell_room = 0;
        TRY_MEMORY(layer->cells = allocate(cell_count(&s->index), sizeof(vertex_range)));
        layer->cell_room = cell_count(&s->index);
    }
    return orient_robot(&layer->robot, s, extra, theta);
}

rvg_status local_layer_make_cell(local_layer *layer, uint32_t cell) {
    if (layer->cells[cell].made) return RVG_OK;
    uint32_t first = (uint32_t)layer->vertices.count;
    TRY_MEMORY(PUSH(layer->made, cell));
    TRY(vertices_in_cell(&layer->robot, cell, &layer->vertices));
    layer->cells[cell] = (vertex_range){first, (uint32_t)layer->vertices.count, true};
    return RVG_OK;
}

void local_layer_free(local_layer *layer) {
    oriented_robot_free(&layer->robot);
    free(layer->vertices.at);
    free(layer->cells);
    free(layer->made.at);
}
