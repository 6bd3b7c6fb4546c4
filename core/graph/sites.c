/* Chooses sites among the candidates, tile by tile. A candidate is dropped if the robot can move
 * from it, within its slice, to a nearby site that serves that slice. */
#include "core/graph/sites.h"

#include "core/base/status.h"
#include "core/graph/site_candidates.h"

/* In radii. Tiles choose independently, so smaller ones would keep more needless sites. */
#define TILE_SIZE 8

/* In radii: a site this near makes a candidate needless. */
static const double spacings[] = {
    [OFF_CORNER] = 1.5, [OFF_FOOT] = 0.3, [AT_FOOT] = 0.3, [AT_MINIMUM] = 1};

typedef struct {
    ARRAY(site) sites;
    size_t reserved;
} tile;

typedef struct {
    build_job *job;
    const layer_stack *stack;
    slice_set set;
    int tile_size, tile_columns;
    tile *tiles;
} site_search;

static bool is_in_the_open(const site_search *v, candidate c) {
    vec inner = plus(c.at, v->set.slices[c.slice].inner);
    return regions_locate(&v->stack->map->regions, inner) == IN_THE_OPEN &&
           (!v->set.extra || regions_locate(&v->set.extra->regions, inner) == IN_THE_OPEN);
}

static bool is_covered(const site_search *v, const tile *t, candidate c, double spacing) {
    for (size_t i = t->sites.count; i-- > 0;) {
        const site *s = &t->sites.at[i];
        if (distance_squared(s->at, c.at) <= spacing * spacing &&
            site_serves(s, c.slice, v->stack->layers) &&
            slice_is_clear(&v->set, c.slice, c.at, s->at))
            return true;
    }
    return false;
}

static site widest_site(const site_search *v, candidate c) {
    int layers = v->stack->layers;
    if (has_room_to_spin(&v->set, c.at)) return (site){c.at, 0, layers};
    site s = {c.at, c.slice, 1};
    while (s.count < layers && slice_is_clear(&v->set, (s.first + s.count) % layers, c.at, c.at))
        s.count++;
    for (; s.count < layers && slice_is_clear(&v->set, (s.first + layers - 1) % layers, c.at, c.at);
         s.count++)
        s.first = (s.first + layers - 1) % layers;
    return s;
}

static rvg_status choose_sites(const site_search *v, const site_candidates *work, tile *t) {
    for (int kind = 0; kind < KIND_COUNT; kind++) {
        for (size_t i = 0; i < work->of_kind[kind].count; i++) {
            candidate c = work->of_kind[kind].at[i];
            if (i % POLL_INTERVAL == 0) TRY(cancel_status(v->job->options->cancel));
            if (is_covered(v, t, c, spacings[kind] * v->stack->robot->radius) ||
                !slice_is_clear(&v->set, c.slice, c.at, c.at) || !is_in_the_open(v, c))
                continue;
            TRY_MEMORY(PUSH(t->sites, widest_site(v, c)));
        }
    }
    /* Booking what their nodes will need at least refuses a hopeless build at its beginning. */
    size_t nodes = 0;
    for (size_t i = 0; i < t->sites.count; i++) nodes += t->sites.at[i].count;
    return job_reserve(v->job, &t->reserved, nodes * 3 * sizeof(node));
}

static rvg_status find_in_tile(void *context, size_t number) {
    const site_search *v = context;
    const wall_index *index = v->set.source;
    site_candidates work = {.slices = &v->set};
    int left = (int)(number % v->tile_columns) * v->tile_size;
    int bottom = (int)(number / v->tile_columns) * v->tile_size;
    rvg_status status = RVG_OK;
    for (int row = bottom; row < bottom + v->tile_size && row < index->rows; row++)
        for (int k = left; status == RVG_OK && k < left + v->tile_size && k < index->columns; k++)
            status = propose_in_cell(&work, row * index->columns + k, v->job->options->cancel);
    if (status == RVG_OK) status = choose_sites(v, &work, &v->tiles[number]);
    site_candidates_free(&work);
    return status;
}

static rvg_status file_sites(const site_search *v, size_t tiles, site_index *found) {
    const wall_index *index = &v->stack->index;
    size_t cells = cell_count(index), total = 0;
    for (size_t i = 0; i < tiles; i++) total += v->tiles[i].sites.count;
    if (total > MAX_NODES) return RVG_OVER_BUDGET;
    found->count = total;
    TRY(job_reserve(v->job, &found->reserved, total * sizeof(site)));
    TRY_MEMORY(found->sites = allocate(total, sizeof(site)));
    TRY_MEMORY(found->starts = allocate(cells + 1, sizeof(uint32_t)));
    for (const tile *t = v->tiles; t < v->tiles + tiles; t++)
        for (size_t i = 0; i < t->sites.count; i++)
            found->starts[cell_of(index, t->sites.at[i].at)]++;
    for (size_t cell = 1; cell <= cells; cell++) found->starts[cell] += found->starts[cell - 1];
    for (tile *t = v->tiles; t < v->tiles + tiles; t++) {
        for (size_t i = 0; i < t->sites.count; i++)
            found->sites[--found->starts[cell_of(index, t->sites.at[i].at)]] = t->sites.at[i];
        TRY(job_reserve(v->job, &t->reserved, 0));
    }
    return RVG_OK;
}

rvg_status find_sites(build_job *job, const layer_stack *s, const rvg_map *extra, site_index *found,
                      double progress) {
    *found = (site_index){0};
    const wall_index *source = extra ? &extra->index : &s->index;
    site_search v = {.job = job, .stack = s};
    v.tile_size = (int)clamp(TILE_SIZE * s->robot->radius * source->per_cell, 0, 1e6) + 1;
    v.tile_columns = (source->columns - 1) / v.tile_size + 1;
    size_t tiles = (size_t)v.tile_columns * ((source->rows - 1) / v.tile_size + 1);
    TRY_MEMORY(v.tiles = allocate(tiles, sizeof(tile)));
    rvg_status status = slice_set_make(&v.set, s, extra);
    if (status == RVG_OK) status = parallel_for(job, find_in_tile, &v, tiles, progress);
    if (status == RVG_OK) status = file_sites(&v, tiles, found);
    slice_set_free(&v.set);
    for (size_t i = 0; i < tiles; i++) free(v.tiles[i].sites.at);
    free(v.tiles);
    return status;
}

void site_index_free(site_index *found) {
    free(found->sites);
    free(found->starts);
}
