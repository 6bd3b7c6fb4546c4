/* Each piece of a slice's free space has a lowest point, a nook where two slides meet. That gets a
 * site, unless one close by can be reached from it in that slice. The other sites are there only to
 * keep paths short. */
#include "core/graph/sites.h"

#include "core/base/status.h"
#include "core/collision/contacts.h"

/* In the order of choice. Off a corner, a radius away, the robot can spin. A foot is where a near
 * side of it passes a corner, and a chain of those rolls it round that corner closely. A hair
 * off the foot, one site serves the slices on both sides too. */
typedef enum { OFF_CORNER, OFF_FOOT, AT_FOOT, IN_NOOK, KIND_COUNT } candidate_kind;

/* Askew, so that no common wall is level. */
static const vec upward = {0.28, 0.96};
/* A turn by the widest angle that counts as a wedge. */
static const vec sharp = {0.8, 0.6};

/* In radii: a site this near makes a candidate needless. */
static const double spacings[] = {
    [OFF_CORNER] = 1.5, [OFF_FOOT] = 0.3, [AT_FOOT] = 0.3, [IN_NOOK] = 1};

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

static rvg_status propose(scratch *work, candidate_kind kind, vec at, int index) {
    TRY_MEMORY(PUSH(work->candidates[kind], (candidate){at, index}));
    return RVG_OK;
}

/* Only where the robot gets much nearer to the corner than it could by spinning; otherwise 0. */
static double foot_of(const slide *s, const rvg_robot *robot) {
    if (!s->corner) return 0;
    double t = nearest_fraction(s->corner->at, s->from, s->to);
    double gain = robot->radius - distance(between(s->from, s->to, t), s->corner->at);
    return t < 1 && gain > 0.2 * (robot->radius - robot->clearance) ? t : 0;
}

/* In a tight bend the foot itself is blocked, and the nearest open point stands in. */
static rvg_status propose_foot(scratch *work, const slide *s, double foot, int index) {
    double step = work->survey->stack->step, nearest = INFINITY;
    for (size_t i = 0; i < work->open.count; i++) {
        double t = clamp(foot, work->open.at[i].low, work->open.at[i].high);
        if (fabs(t - foot) < fabs(nearest - foot)) nearest = t;
    }
    if (isinf(nearest)) return RVG_OK;
    vec at = between(s->from, s->to, nearest);
    if (nearest == foot && index % 3 == 1 && step < PI / 8)
        TRY(propose(work, OFF_FOOT, between(s->corner->at, at, 1.001 / cos(step)), index));
    return propose(work, AT_FOOT, at, index);
}

static bool fits(const survey *v, int index, vec from, vec to) {
    const solid *body = &v->slices[index].blocking;
    return !solid_is_blocked(body, &v->stack->index, from, to) &&
           !(v->extra && solid_is_blocked(body, v->source, from, to));
}

static bool is_walled(const survey *v, int index, vec at, vec direction) {
    vec beside = plus(at, times(direction, 1000 * v->stack->slack));
    return !fits(v, index, beside, beside);
}

/* A lowest point is the lower end of an open part of a slide that rises, and so has free space on
 * its right; and a level step to the right from it is blocked. The point of a sharp wedge is taken
 * too, being the last place to turn on the way in. One of its two slides all but rises. */
static rvg_status survey_slide(scratch *work, const slide *s, int index) {
    const survey *v = work->survey;
    const stack *layers = v->stack;
    double foot = foot_of(s, layers->robot);
    vec ahead = unit(minus(s->to, s->from));
    bool may_have_nook = dot(ahead, upward) >= -0.55 * sharp.y;
    if (foot == 0 && !may_have_nook) return RVG_OK;
    work->open.count = 0;
    TRY_MEMORY(PUSH(work->open, (span){0, 1}));
    const solid *body = &v->slices[index].blocking;
    TRY(solid_clip(body, &layers->index, s->from, s->to, layers->slack / 2, &work->open));
    if (v->extra) TRY(solid_clip(body, v->source, s->from, s->to, layers->slack / 2, &work->open));
    vec level = minus(right_of(upward), times(upward, 0.01));
    if (foot > 0) TRY(propose_foot(work, s, foot, index));
    for (size_t i = 0; may_have_nook && i < work->open.count; i++) {
        span part = work->open.at[i];
        vec first = between(s->from, s->to, part.low), last = between(s->from, s->to, part.high);
        if ((part.low > 0 || s->nook_from) &&
            ((dot(ahead, upward) >= 0 && is_walled(v, index, first, level)) ||
             is_walled(v, index, first, rotate_back(ahead, sharp))))
            TRY(propose(work, IN_NOOK, first, index));
        if (part.high < 1 && is_walled(v, index, last, rotate(times(ahead, -1), sharp)))
            TRY(propose(work, IN_NOOK, last, index));
    }
    return RVG_OK;
}

static bool has_room_to_spin(const survey *v, vec at) {
    return disc_is_clear(&v->stack->index, at, v->spin_radius) &&
           (!v->extra || disc_is_clear(v->source, at, v->spin_radius));
}

static rvg_status survey_cell(scratch *work, uint32_t cell) {
    const survey *v = work->survey;
    for (uint32_t i = v->source->corner_starts[cell]; i < v->source->corner_starts[cell + 1]; i++) {
        const corner *c = &v->source->corners[i];
        vec at = plus(c->at, times(unit(cone_middle(c->normals)), 1.001 * v->spin_radius));
        if (has_room_to_spin(v, at)) TRY(propose(work, OFF_CORNER, at, 0));
    }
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
    if (has_room_to_spin(v, c.at)) return (site){c.at, 0, layers};
    site s = {c.at, c.slice, 1};
    while (s.count < layers && fits(v, (s.first + s.count) % layers, c.at, c.at)) s.count++;
    for (; s.count < layers && fits(v, (s.first + layers - 1) % layers, c.at, c.at); s.count++)
        s.first = (s.first + layers - 1) % layers;
    return s;
}

static rvg_status choose_sites(const scratch *work, tile *t) {
    const survey *v = work->survey;
    for (int kind = 0; kind < KIND_COUNT; kind++) {
        for (size_t i = 0; i < work->candidates[kind].count; i++) {
            candidate c = work->candidates[kind].at[i];
            if (i % 1024 == 0) TRY(cancel_status(v->team->options->cancel));
            if (is_covered(v, t, c, spacings[kind] * v->stack->robot->radius) ||
                !fits(v, c.slice, c.at, c.at) || !is_in_the_open(v, c))
                continue;
            TRY_MEMORY(PUSH(t->sites, widest_site(v, c)));
        }
    }
    /* Booking what their nodes will need at least refuses a hopeless build at its beginning. */
    size_t nodes = 0;
    for (size_t i = 0; i < t->sites.count; i++) nodes += t->sites.at[i].count;
    return crew_book(v->team, &t->booked, nodes * 3 * sizeof(node));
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
