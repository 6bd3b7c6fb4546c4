/* A DXF's points and directions, which have three dimensions. */
#ifndef RVGD_IMPORT_DXF_POINT_H
#define RVGD_IMPORT_DXF_POINT_H

#include <math.h>
#include <stdbool.h>

/* A direction that leans less than this, in radians, is upright. */
#define UPRIGHT 1e-9

typedef struct {
    double x, y, z;
} point3;

static inline point3 point3_add(point3 a, point3 b) {
    return (point3){a.x + b.x, a.y + b.y, a.z + b.z};
}

static inline point3 point3_subtract(point3 a, point3 b) {
    return (point3){a.x - b.x, a.y - b.y, a.z - b.z};
}

static inline point3 point3_scale(point3 a, double factor) {
    return (point3){factor * a.x, factor * a.y, factor * a.z};
}

static inline point3 point3_cross(point3 a, point3 b) {
    return (point3){a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

static inline point3 point3_between(point3 a, point3 b, double share) {
    return point3_add(a, point3_scale(point3_subtract(b, a), share));
}

static inline double point3_length(point3 a) {
    return hypot(hypot(a.x, a.y), a.z);
}

static inline double point3_distance(point3 a, point3 b) {
    return point3_length(point3_subtract(b, a));
}

/* Of length 1, unless a has none. */
static inline point3 point3_unit(point3 a) {
    double length = point3_length(a);
    return length > 0 ? (point3){a.x / length, a.y / length, a.z / length} : a;
}

/* For a direction of length 1. */
static inline bool point3_is_upright(point3 a) {
    return hypot(a.x, a.y) < UPRIGHT;
}

#endif
