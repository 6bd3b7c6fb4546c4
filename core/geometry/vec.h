/* Points, directions, boxes and cones of the plane. A rotation is the unit vector (cos, sin). */
#ifndef CORE_GEOMETRY_VEC_H
#define CORE_GEOMETRY_VEC_H

#include <math.h>

#include "core/base/array.h"
#include "core/rvg.h"

#define PI 3.14159265358979323846
#define TAU (2 * PI)

/* Unit vectors whose cross product is below this are parallel but for rounding. */
#define PARALLEL_SINE 1e-12

typedef rvg_point vec;
typedef ARRAY(vec) vec_list;

/* Unlike fmin and fmax, these compile to one instruction. */
static inline double lesser(double a, double b) {
    return a < b ? a : b;
}
static inline double greater(double a, double b) {
    return a > b ? a : b;
}
/* NaN becomes low. */
static inline double clamp(double value, double low, double high) {
    return lesser(greater(value, low), high);
}

static inline vec plus(vec a, vec b) {
    return (vec){a.x + b.x, a.y + b.y};
}
static inline vec minus(vec a, vec b) {
    return (vec){a.x - b.x, a.y - b.y};
}
static inline vec times(vec a, double k) {
    return (vec){a.x * k, a.y * k};
}
static inline double dot(vec a, vec b) {
    return a.x * b.x + a.y * b.y;
}
static inline double cross(vec a, vec b) {
    return a.x * b.y - a.y * b.x;
}
static inline double norm(vec a) {
    return sqrt(dot(a, a));
}
static inline double distance(vec a, vec b) {
    return norm(minus(a, b));
}
static inline double distance_squared(vec a, vec b) {
    return dot(minus(a, b), minus(a, b));
}
static inline bool same_point(vec a, vec b) {
    return a.x == b.x && a.y == b.y;
}
static inline int compare_points(vec a, vec b) {
    return a.x != b.x ? COMPARE(a.x, b.x) : COMPARE(a.y, b.y);
}
/* Zero stays zero. */
static inline vec unit(vec a) {
    double length = norm(a);
    return length > 0 ? (vec){a.x / length, a.y / length} : (vec){0, 0};
}
static inline vec left_of(vec a) {
    return (vec){-a.y, a.x};
}
static inline vec right_of(vec a) {
    return (vec){a.y, -a.x};
}
static inline vec between(vec a, vec b, double t) {
    return plus(a, times(minus(b, a), t));
}
static inline vec rotation(double angle) {
    return (vec){cos(angle), sin(angle)};
}
static inline vec rotate(vec a, vec by) {
    return (vec){a.x * by.x - a.y * by.y, a.x * by.y + a.y * by.x};
}
static inline vec rotate_back(vec a, vec by) {
    return (vec){a.x * by.x + a.y * by.y, a.y * by.x - a.x * by.y};
}
static inline bool in_range(vec a) {
    return fabs(a.x) <= RVG_MAX_COORDINATE && fabs(a.y) <= RVG_MAX_COORDINATE;
}

/* Where on the segment ab, from 0 to 1, p is nearest. */
static inline double nearest_fraction(vec p, vec a, vec b) {
    vec along = minus(b, a);
    return clamp(dot(minus(p, a), along) / dot(along, along), 0, 1);
}
/* The shortest vector from the segment ab to p. */
static inline vec from_segment(vec p, vec a, vec b) {
    return minus(minus(p, a), times(minus(b, a), nearest_fraction(p, a, b)));
}

/* Into (-pi, pi]. */
static inline double wrap_angle(double angle) {
    if (angle > -PI && angle <= PI) return angle;
    angle = remainder(angle, TAU);
    return angle <= -PI ? PI : angle;
}

static inline vec position(rvg_pose pose) {
    return (vec){pose.x, pose.y};
}
static inline rvg_pose pose_at(vec at, double theta) {
    return (rvg_pose){at.x, at.y, theta};
}
static inline bool pose_in_range(rvg_pose pose) {
    return in_range(position(pose)) && isfinite(pose.theta);
}

/* A closed interval, which is empty if low > high. */
typedef struct {
    double low, high;
} span;

typedef ARRAY(span) span_list;

#define EMPTY_SPAN ((span){INFINITY, -INFINITY})

static inline span span_with(span s, double value) {
    return (span){lesser(s.low, value), greater(s.high, value)};
}

/* Narrows s to where value + slope * t <= 0. */
static inline span span_where(span s, double value, double slope) {
    if (slope > 0) return (span){s.low, lesser(s.high, -value / slope)};
    if (slope < 0) return (span){greater(s.low, -value / slope), s.high};
    return value <= 0 ? s : EMPTY_SPAN;
}

typedef struct {
    vec low, high;
} box;

#define EMPTY_BOX ((box){{INFINITY, INFINITY}, {-INFINITY, -INFINITY}})

static inline box box_with(box b, vec p) {
    return (box){{lesser(b.low.x, p.x), lesser(b.low.y, p.y)},
                 {greater(b.high.x, p.x), greater(b.high.y, p.y)}};
}
static inline box box_of(vec a, vec b) {
    return box_with((box){a, a}, b);
}
static inline box box_grown(box b, double by) {
    return (box){{b.low.x - by, b.low.y - by}, {b.high.x + by, b.high.y + by}};
}
static inline box box_union(box a, box b) {
    return box_with(box_with(a, b.low), b.high);
}
static inline box box_intersection(box a, box b) {
    return (box){{greater(a.low.x, b.low.x), greater(a.low.y, b.low.y)},
                 {lesser(a.high.x, b.high.x), lesser(a.high.y, b.high.y)}};
}
/* The box round b, after that has turned about the origin. */
static inline box box_rotated(box b, vec by) {
    vec centre = rotate(between(b.low, b.high, 0.5), by), half = times(minus(b.high, b.low), 0.5);
    half =
        (vec){fabs(by.x) * half.x + fabs(by.y) * half.y, fabs(by.y) * half.x + fabs(by.x) * half.y};
    return (box){minus(centre, half), plus(centre, half)};
}
static inline bool boxes_meet(box a, box b) {
    return a.low.x <= b.high.x && b.low.x <= a.high.x && a.low.y <= b.high.y && b.low.y <= a.high.y;
}
static inline bool box_holds(box b, vec p) {
    return boxes_meet(b, (box){p, p});
}

/* The outward normals at a convex vertex: counter-clockwise from first to last, at most pi. */
typedef struct {
    vec first, last;
} cone;

/* The direction halfway between first and last, not of unit length. The sum of the two would do,
 * but vanishes where they are opposite. */
static inline vec cone_middle(cone c) {
    return plus(plus(c.first, c.last), left_of(minus(c.first, c.last)));
}
/* slack is the sine of the angle by which the unit vector n may miss. */
static inline bool cone_holds(cone c, vec n, double slack) {
    return cross(c.first, n) >= -slack && cross(n, c.last) >= -slack &&
           dot(n, cone_middle(c)) >= -slack;
}
/* Writes the intersection of two cones. False if that is empty or a single direction. */
static inline bool cones_overlap(cone a, cone b, cone *both) {
    bool a_first = cone_holds(b, a.first, 0), a_last = cone_holds(b, a.last, 0);
    if ((!a_first && !cone_holds(a, b.first, 0)) || (!a_last && !cone_holds(a, b.last, 0)))
        return false;
    *both = (cone){a_first ? a.first : b.first, a_last ? a.last : b.last};
    return cross(both->first, both->last) > PARALLEL_SINE ||
           (dot(both->first, both->last) < 0 && dot(cone_middle(a), cone_middle(b)) > 0);
}

#endif
