/* The headings at which the robot fits in one place. */
#ifndef CORE_COLLISION_HEADINGS_H
#define CORE_COLLISION_HEADINGS_H

#include "core/geometry/vec.h"

typedef ARRAY(double) heading_list;

/* A real place has two or four. The limit bounds the work for a footprint like a gear wheel. */
#define MAX_HEADING_RANGES 16

/* The robot can turn on the spot within a range, and not from one to another. */
typedef struct {
    span at[MAX_HEADING_RANGES]; /* not wrapped: low <= high <= low + 2 pi */
    int count;
} heading_ranges;

/* Finds a range however narrow it is. */
rvg_status free_heading_ranges(const rvg_scene *scene, vec place, rvg_cancel cancel,
                               heading_ranges *ranges);

static inline double range_middle(span range) {
    return wrap_angle((range.low + range.high) / 2);
}

/* Appends the new headings that lay a side of the robot's hull along a wall which a shift of at
 * most `shift` could bring it to touch. A tight bay or aisle admits no others. */
rvg_status add_flush_headings(const rvg_scene *scene, vec place, double shift,
                              heading_list *headings);

#endif
