#include "core/base/status.h"
#include "core/builder/draft.h"

/* Walls times layers. Below this, starting threads for each step costs more than it is worth. */
#define SMALL_BUILD 2500

rvg_build_options rvg_default_build_options(void) {
    return (rvg_build_options){.resolution = 36, .threads = 1};
}

void draft_layer_free(draft_layer *layer) {
    free(layer->nodes.at);
    free(layer->starts);
    free(layer->moves.at);
    free(layer->turns_up.at);
    free(layer->turns_down.at);
    *layer = (draft_layer){.reserved = layer->reserved};
}

static rvg_status build(draft *d, rvg_graph *graph) {
    TRY(find_sites(d->job, d->stack, NULL, &d->sites, 0.25));
    TRY(draft_even_layers(d, 0.7));
    TRY(draft_aisle_layers(d, 0.75));
    TRY(assemble_graph(d, graph, 0.8));
    return place_landmarks(d->job, graph, 1);
}

rvg_status rvg_graph_build(rvg_map *map, rvg_robot *robot, const rvg_build_options *options,
                           rvg_graph **graph) {
    rvg_graph *made = *graph = NULL;
    if (options->threads < 1) return RVG_BAD_ARGUMENT;
    rvg_build_options chosen = *options;
    build_job job = {.options = &chosen};
    draft d = {.job = &job};
    rvg_status status = graph_begin(map, robot, options->resolution, &made);
    if (status == RVG_OK) {
        d.stack = &made->stack;
        if (d.stack->index.wall_count * d.stack->layers < SMALL_BUILD) chosen.threads = 1;
        status = build(&d, made);
    }
    site_index_free(&d.sites);
    for (size_t i = 0; i < d.layers.count; i++) draft_layer_free(&d.layers.at[i]);
    free(d.layers.at);
    job_release_all(&job);
    if (status == RVG_OK)
        *graph = made;
    else
        rvg_graph_release(made);
    return status;
}

rvg_status rvg_graph_update(const rvg_graph *previous, rvg_map *map,
                            const rvg_build_options *options, rvg_graph **graph) {
    rvg_build_options same = *options;
    same.resolution = previous->stack.resolution;
    return rvg_graph_build(map, previous->stack.robot, &same, graph);
}
