/* A ring is halved, as by Douglas and Peucker, until each chord is near the points that it spans.
 * Then each chord moves toward the open side until it has passed them all. */
#include "core/geometry/simplify.h"

#include "core/base/status.h"
#include "core/geometry/outlines.h"
#include "core/geometry/ring.h"

/* A ring with fewer points costs too little to be worth a change. */
#define LEAST_POINTS 16
/* The cosine of the sharpest angle, 60 degrees, at which two chords are joined by a mitre. */
#define MITRE_LIMIT 0.5

typedef struct {
    vec from, normal; /* toward the open side */
    double shift;
    bool is_long;
} chord;

typedef struct {
    simplification how;
    vec_list given; /* from its least point round to the same again */
    ARRAY(chord) chords;
    vec_list made;
} simplifier;

static bool is_fine_curve(const rvg_map *map, const map_ring *ring, simplification how) {
    vec_list points = ring_points(map, ring);
    for (size_t i = 0; ring->has_sides && points.count >= LEAST_POINTS && i < points.count; i++) {
        vec before = ring_previous(&points, i), p = points.at[i], after = ring_next(&points, i);
        if (greater(distance(before, p), distance(p, after)) < how.long_side &&
            norm(from_segment(p, before, after)) <= how.tolerance)
            return true;
    }
    return false;
}

bool has_fine_curves(const rvg_map *map, simplification how) {
    for (size_t k = 0; k < map->rings.count; k++)
        if (is_fine_curve(map, &map->rings.at[k], how)) return true;
    return false;
}

static rvg_status add_chords(simplifier *s, size_t first, size_t last) {
    const vec *p = s->given.at;
    vec along = minus(p[last], p[first]);
    chord c = {p[first], left_of(unit(along)), 0, false};
    for (size_t i = first + 1; i < last; i++) {
        vec offset = minus(p[i], p[first]);
        double height = dot(c.normal, offset), ahead = dot(along, offset);
        if (fabs(height) > s->how.tolerance || ahead <= 0 || ahead >= dot(along, along)) {
            TRY(add_chords(s, first, (first + last) / 2));
            return add_chords(s, (first + last) / 2, last);
        }
        c.shift = greater(c.shift, height);
    }
    c.is_long = last == first + 1 && norm(along) >= s->how.long_side;
    TRY_MEMORY(PUSH(s->chords, c));
    return RVG_OK;
}

/* Cuts the ring at its long sides and its sharp corners first, which all stay where they are. */
static rvg_status find_chords(simplifier *s) {
    const vec *p = s->given.at;
    s->chords.count = 0;
    for (size_t first = 0, i = 1; i < s->given.count; i++) {
        if (i + 1 < s->given.count) {
            vec in = minus(p[i], p[i - 1]), out = minus(p[i + 1], p[i]);
            bool is_sharp = dot(unit(in), unit(out)) < MITRE_LIMIT &&
                            lesser(norm(in), norm(out)) > s->how.tolerance;
            if (!is_sharp && greater(norm(in), norm(out)) < s->how.long_side) continue;
        }
        TRY(add_chords(s, first, i));
        first = i;
    }
    return RVG_OK;
}

static bool join_chords(vec_list *made, const chord *in, const chord *out) {
    vec p = out->from;
    double cosine = dot(in->normal, out->normal), shift = greater(in->shift, out->shift);
    if (cosine > MITRE_LIMIT && !in->is_long && !out->is_long)
        return PUSH(*made, plus(p, times(plus(in->normal, out->normal), shift / (1 + cosine))));
    return PUSH(*made, plus(p, times(in->normal, in->shift))) && PUSH(*made, p) &&
           PUSH(*made, plus(p, times(out->normal, out->shift)));
}

/* Replaces *points with the simpler ring, which lasts until the next call. */
static rvg_status simplify_ring(simplifier *s, vec_list *points) {
    size_t least = 0;
    for (size_t i = 1; i < points->count; i++)
        if (compare_points(points->at[i], points->at[least]) < 0) least = i;
    TRY_MEMORY(RESIZE(s->given, points->count + 1));
    for (size_t i = 0; i <= points->count; i++)
        s->given.at[i] = points->at[(least + i) % points->count];
    TRY(find_chords(s));
    s->made.count = 0;
    for (size_t i = 0; i < s->chords.count; i++)
        TRY_MEMORY(
            join_chords(&s->made, i ? &s->chords.at[i - 1] : &LAST(s->chords), &s->chords.at[i]));
    rvg_status status = ring_clean((rvg_ring){s->made.at, s->made.count}, 0, &s->given, NULL);
    if (status == RVG_OK && s->given.count < points->count) *points = s->given;
    return status == RVG_BAD_GEOMETRY ? RVG_OK : status;
}

static rvg_status add_rings(simplifier *s, const rvg_map *map, rvg_cancel cancel, outlines *lines) {
    for (size_t k = 0; k < map->rings.count; k++) {
        if (k % POLL_INTERVAL == 0) TRY(cancel_status(cancel));
        const map_ring *ring = &map->rings.at[k];
        vec_list points = ring_points(map, ring);
        ring_sides sides = ring->has_sides ? OPEN_ON_LEFT : SIDES_UNKNOWN;
        if (is_fine_curve(map, ring, s->how)) {
            TRY(simplify_ring(s, &points));
            sides = ONLY_CONVEX_CORNERS; /* the map's regions do not know what has been filled in */
        }
        TRY(outlines_add_ring(lines, &points, ring->owner, sides));
    }
    return RVG_OK;
}

rvg_status simplify_map(const rvg_map *map, simplification how, rvg_cancel cancel,
                        outlines *lines) {
    simplifier s = {.how = how};
    rvg_status status = add_rings(&s, map, cancel, lines);
    free(s.given.at);
    free(s.chords.at);
    free(s.made.at);
    return status;
}
