/* Candidates are the ends of the open parts of a slice's slides: each piece of its free space has
 * one. Most are then left out, because a site close by can be reached from them in that slice. */
#include "core/graph/sites.h"

#include "core/base/status.h"
#include "core/collision/contacts.h"

/* In the order of choice. At a tip the robot has most room to turn. A foot is where the middle of
 * one of its sides passes a corner, which lets it roll round that corner closely. */
typedef enum { AT_TIP, IN_NOOK, AT_FOOT, KIND_COUNT } candidate_kind;

typedef struct {
    vec at;
    int slice;
} candidate;

typedef struct {
    solid touching, blocking;
    vec inner;
} slice;

typedef struct {
    ARRAY(site) sites;
    size_t booked;
} tile;

typedef struct {
    crew *team;
    const stack *stack;
    const rvg_map *extra;
    const wall_index *source; /* whose slides are surveyed */
    slice *slices;
    double spin_radius; /* holds every slice */
    int tile_size, tile_columns;
    tile *tiles;
} survey;

typedef struct {
    const survey *survey;
    slide_list slides;
    span_list open;
    ARRAY(candidate) candidates[KIND_COUNT];
} scratch;

static rvg_status propose(scratch *work, candidate_kind kind, const slide *s, double t, int index) {
    TRY_MEMORY(PUSH(work->candidates[kind], (candidate){between(s->from, s->to, t), index}));
    return RVG_OK;
}

static rvg_status survey_slide(scratch *work, const slide *s, int index) {
    const stack *layers = work->survey->stack;
    work->open.count = 0;
    TRY_MEMORY(PUSH(work->open, (span){0, 1}));
    const solid *body = &work->survey->slices[index].blocking;
    TRY(solid_clip(body, &layers->index, s->from, s->to, layers->slack / 2, &work->open));
    if (work->survey->extra)
        TRY(solid_clip(body, work->survey->source, s->from, s->to, layers->slack / 2, &work->open));
    bool has_foot = s->corner && distance(s->from, s->to) > 0.5 * layers->robot->radius;
    double foot = has_foot ? nearest_fraction(s->corner->at, s->from, s->to) : 0;
    for (size_t i = 0; i < work->open.count; i++) {
        span part = work->open.at[i];
        if (part.low > 0 || !s->wall || !s->wall->cut_a)
            TRY(propose(work, part.low > 0 ? IN_NOOK : AT_TIP, s, part.low, index));
        if (part.high < 1 || !s->wall || !s->wall->cut_b)
            TRY(propose(work, part.high < 1 ? IN_NOOK : AT_TIP, s, part.high, index));
        if (foot > part.low && foot < part.high) TRY(propose(work, AT_FOOT, s, foot, index));
    }
    return RVG_OK;
}

static rvg_status survey_cell(scratch *work, uint32_t cell) {
    const survey *v = work->survey;
    for (int index = 0; index < v->stack->layers; index++) {
        work->slides.count = 0;
        TRY(slides_in_cell(v->source, cell, &v->slices[index].touching, &work->slides));
        if (work->slides.count == 0) break;
        for (size_t i = 0; i < work->slides.count; i++)
            TRY(survey_slide(work, &work->slides.at[i], index));
        TRY(cancel_status(v->team->options->cancel));
    }
    return RVG_OK;
}

static bool fits(const survey *v, int index, vec from, vec to) {
    const solid *body = &v->slices[index].blocking;
    return !solid_is_blocked(body, &v->stack->index, from, to) &&
           !(v->extra && solid_is_blocked(body, v->source, from, to));
}

static bool is_in_the_open(const survey *v, candidate c) {
    vec inner = plus(c.at, v->slices[c.slice].inner);
    return regions_locate(&v->stack->map->regions, inner) == IN_THE_OPEN &&
           (!v->extra || regions_locate(&v->extra->regions, inner) == IN_THE_OPEN);
}

static bool is_covered(const survey *v, const tile *t, candidate c, double spacing) {
    for (size_t i = t->sites.count; i-- > 0;) {
        const site *s = &t->sites.at[i];
        if (distance_squared(s->at, c.at) <= spacing * spacing &&
            site_serves(s, c.slice, v->stack->layers) && fits(v, c.slice, c.at, s->at))
            return true;
    }
    return false;
}

static site widest_site(const survey *v, candidate c) {
    int layers = v->stack->layers;
    if (!v->extra && disc_is_clear(&v->stack->index, c.at, v->spin_radius))
        return (site){c.at, 0, layers};
    site s = {c.at, c.slice, 1};
    while (s.count < layers && fits(v, (s.first + s.count) % layers, c.at, c.at)) s.count++;
    for (; s.count < layers && fits(v, (s.first + layers - 1) % layers, c.at, c.at); s.count++)
        s.first = (s.first + layers - 1) % layers;
    return s;
}

static rvg_status choose_sites(const scratch *work, tile *t) {
    const survey *v = work->survey;
    double spacings[] = {[AT_TIP] = 0.5, [IN_NOOK] = 0.5, [AT_FOOT] = 0.2};
    for (int kind = 0; kind < KIND_COUNT; kind++) {
        for (size_t i = 0; i < work->candidates[kind].count; i++) {
            candidate c = work->candidates[kind].at[i];
            if (i % 1024 == 0) TRY(cancel_status(v->team->options->cancel));
            if (is_covered(v, t, c, spacings[kind] * v->stack->robot->radius) ||
                !is_in_the_open(v, c))
                continue;
            TRY_MEMORY(PUSH(t->sites, widest_site(v, c)));
        }
    }
    return crew_book(v->team, &t->booked, ARRAY_BYTES(t->sites));
}

static rvg_status survey_tile(void *context, size_t number) {
    const survey *v = context;
    const wall_index *index = v->source;
    scratch work = {.survey = v};
    int left = (int)(number % v->tile_columns) * v->tile_size;
    int bottom = (int)(number / v->tile_columns) * v->tile_size;
    rvg_status status = RVG_OK;
    for (int row = bottom; row < bottom + v->tile_size && row < index->rows; row++)
        for (int k = left; status == RVG_OK && k < left + v->tile_size && k < index->columns; k++)
            status = survey_cell(&work, row * index->columns + k);
    if (status == RVG_OK) status = choose_sites(&work, &v->tiles[number]);
    free(work.slides.at);
    free(work.open.at);
    for (int kind = 0; kind < KIND_COUNT; kind++) free(work.candidates[kind].at);
    return status;
}

static rvg_status make_slices(survey *v) {
    const stack *s = v->stack;
    TRY_MEMORY(v->slices = allocate(s->layers, sizeof(slice)));
    for (int i = 0; i < s->layers; i++) {
        slice *made = &v->slices[i];
        TRY(solid_make(&made->touching, &s->robot->shape, s->touching, i * s->step, s->step));
        TRY(solid_make(&made->blocking, &s->robot->shape, s->blocking, i * s->step, s->step));
        made->inner = rotate(s->robot->inner, rotation(i * s->step));
        for (size_t k = 0; k < made->touching.pieces.count; k++)
            v->spin_radius = greater(v->spin_radius, made->touching.pieces.at[k].radius);
    }
    return RVG_OK;
}

static rvg_status file_sites(const survey *v, size_t tiles, site_index *found) {
    const wall_index *index = &v->stack->index;
    size_t cells = cell_count(index), total = 0;
    for (size_t i = 0; i < tiles; i++) total += v->tiles[i].sites.count;
    if (total > MAX_NODES) return RVG_OVER_BUDGET;
    found->count = total;
    TRY(crew_book(v->team, &found->booked, total * sizeof(site)));
    TRY_MEMORY(found->sites = allocate(total, sizeof(site)));
    TRY_MEMORY(found->starts = allocate(cells + 1, sizeof(uint32_t)));
    for (const tile *t = v->tiles; t < v->tiles + tiles; t++)
        for (size_t i = 0; i < t->sites.count; i++)
            found->starts[cell_of(index, t->sites.at[i].at)]++;
    for (size_t cell = 1; cell <= cells; cell++) found->starts[cell] += found->starts[cell - 1];
    for (tile *t = v->tiles; t < v->tiles + tiles; t++) {
        for (size_t i = 0; i < t->sites.count; i++)
            found->sites[--found->starts[cell_of(index, t->sites.at[i].at)]] = t->sites.at[i];
        TRY(crew_book(v->team, &t->booked, 0));
    }
    return RVG_OK;
}

rvg_status find_sites(crew *team, const stack *s, const rvg_map *extra, site_index *found,
                      double progress) {
    *found = (site_index){0};
    const wall_index *source = extra ? &extra->index : &s->index;
    survey v = {.team = team, .stack = s, .extra = extra, .source = source};
    v.tile_size = (int)clamp(8 * s->robot->radius * source->per_cell, 0, 1e6) + 1;
    v.tile_columns = (source->columns - 1) / v.tile_size + 1;
    size_t tiles = (size_t)v.tile_columns * ((source->rows - 1) / v.tile_size + 1);
    TRY_MEMORY(v.tiles = allocate(tiles, sizeof(tile)));
    rvg_status status = make_slices(&v);
    if (status == RVG_OK) status = crew_run(team, survey_tile, &v, tiles, progress);
    if (status == RVG_OK) status = file_sites(&v, tiles, found);
    for (int i = 0; v.slices && i < s->layers; i++) {
        solid_free(&v.slices[i].touching);
        solid_free(&v.slices[i].blocking);
    }
    for (size_t i = 0; i < tiles; i++) free(v.tiles[i].sites.at);
    free(v.slices);
    free(v.tiles);
    return status;
}

void site_index_free(site_index *found) {
    free(found->sites);
    free(found->starts);
}
