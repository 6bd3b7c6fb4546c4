#include "core/builder/build.h"

#include "core/base/status.h"
#include "core/builder/draft.h"

/* Walls times layers. Below this, starting threads for each step costs more than it is worth. */
#define SMALL_BUILD 2500
/* Each change is compared with each tile. Past this many pairs, a whole build is about as quick. */
#define MOST_COMPARISONS 1e8

rvg_build_options rvg_default_build_options(void) {
    return (rvg_build_options){.resolution = 36, .threads = 1};
}

static bool have_same_grid(const layer_stack *a, const layer_stack *b) {
    return same_point(a->map->bounds.low, b->map->bounds.low) &&
           same_point(a->map->bounds.high, b->map->bounds.high) && a->index.cell == b->index.cell;
}

/* Takes over the previous graph's tiles, unless too much has changed. */
static rvg_status start_from(draft *d, const rvg_graph *previous) {
    const layer_stack *before = &previous->stack, *after = d->stack;
    if (has_overlay(d->graph)) {
        TRY(list_changes(NULL, after->extra, &d->changes));
    } else {
        if (!have_same_grid(before, after)) return RVG_OK;
        TRY(list_changes(before->map, after->map, &d->changes));
        if ((double)d->changes.count * previous->header.tiles > MOST_COMPARISONS) return RVG_OK;
    }
    d->previous = previous;
    for (uint32_t i = 0; i < previous->header.tiles; i++) {
        graph_tile *t = d->graph->tiles[i] = previous->tiles[i];
        if (t) atomic_fetch_add(&t->references, 1);
    }
    return RVG_OK;
}

/* The fractions are the steps' usual shares of the time. */
static rvg_status run_steps(draft *d, const rvg_graph *previous) {
    TRY(graph_lay_out(d->graph));
    TRY(job_reserve(d->job, &d->reserved, stack_bytes(d->stack)));
    TRY_MEMORY(d->of_tile = allocate(d->graph->header.tiles, sizeof(tile_draft *)));
    TRY(slice_set_make(&d->slices, d->stack, d->job->options->cancel));
    d->narrowest = find_narrowest_side(d->stack);
    if (previous) TRY(start_from(d, previous));
    TRY(survey_tiles(d, 0.25));
    TRY(plan_aisle_layers(d));
    TRY(place_nodes(d, 0.3));
    if (!has_overlay(d->graph)) TRY(mark_stale_nodes(d));
    TRY(link_nodes(d, 0.95));
    TRY(assemble_tiles(d, 1));
    return graph_finish(d->graph);
}

/* Builds a graph whose stack was made with the given status, or else releases it. */
static rvg_status build(rvg_graph **graph, rvg_status status, const rvg_graph *previous,
                        rvg_build_options options) {
    const layer_stack *s = &(*graph)->stack;
    if (options.threads < 1) status = RVG_BAD_ARGUMENT;
    if (s->index.wall_count * s->layers < SMALL_BUILD) options.threads = 1;
    build_job job = {.options = &options};
    draft d = {.job = &job, .graph = *graph, .stack = s};
    if (status == RVG_OK) status = run_steps(&d, previous);
    for (size_t i = 0; i < d.tiles.count; i++) tile_draft_free(d.tiles.at[i]);
    free(d.tiles.at);
    free(d.of_tile);
    free(d.changes.at);
    slice_set_free(&d.slices);
    job_release_all(&job);
    if (status == RVG_OK) return RVG_OK;
    rvg_graph_release(*graph);
    *graph = NULL;
    return status;
}

rvg_status rvg_graph_build(rvg_map *map, rvg_robot *robot, const rvg_build_options *options,
                           rvg_graph **graph) {
    TRY(graph_create(graph));
    rvg_status status =
        stack_make(&(*graph)->stack, map, robot, options->resolution, options->cancel);
    return build(graph, status, NULL, *options);
}

rvg_status rvg_graph_update(const rvg_graph *previous, rvg_map *map,
                            const rvg_build_options *options, rvg_graph **graph) {
    const layer_stack *s = &previous->stack;
    TRY(graph_create(graph));
    rvg_status status = stack_make(&(*graph)->stack, map, s->robot, s->resolution, options->cancel);
    return build(graph, status, previous, *options);
}

rvg_status graph_with_obstacles(const rvg_graph *base, const rvg_map *extra,
                                const rvg_build_options *options, rvg_graph **graph) {
    TRY(graph_create(graph));
    rvg_status status = stack_extend(&(*graph)->stack, &base->stack, extra, options->cancel);
    return build(graph, status, base, *options);
}
