#include "core/graph/local_layer.h"

#include "core/base/status.h"

rvg_status local_layer_open(local_layer *layer, const layer_stack *s, double theta) {
    while (layer->made.count > 0)
        layer->cells.at[layer->made.at[--layer->made.count]] = (vertex_range){0};
    layer->stack = s;
    layer->vertices.count = 0;
    while (layer->cells.count < cell_count(&s->index))
        TRY_MEMORY(PUSH(layer->cells, (vertex_range){0}));
    return orient_robot(&layer->robot, s, theta);
}

rvg_status local_layer_cell(local_layer *layer, int column, int row, vertex_range *range) {
    uint32_t cell = (uint32_t)(row * layer->stack->index.columns + column);
    if (!layer->cells.at[cell].made) {
        uint32_t first = (uint32_t)layer->vertices.count;
        TRY_MEMORY(PUSH(layer->made, cell));
        TRY(vertices_in_cells(layer->stack, &layer->stack->index, &layer->robot,
                              (cell_block){column, row, column, row}, &layer->vertices));
        layer->cells.at[cell] = (vertex_range){first, (uint32_t)layer->vertices.count, true};
    }
    *range = layer->cells.at[cell];
    return RVG_OK;
}

size_t local_layer_bytes(const local_layer *layer) {
    return oriented_robot_bytes(&layer->robot) + ARRAY_BYTES(layer->vertices) +
           ARRAY_BYTES(layer->cells) + ARRAY_BYTES(layer->made);
}

void local_layer_free(local_layer *layer) {
    oriented_robot_free(&layer->robot);
    free(layer->vertices.at);
    free(layer->cells.at);
    free(layer->made.at);
}
