/* The edge of free space at one heading. All of it lies on slides: the segments along which a
 * vertex of the robot rubs a wall, or one of its sides rubs a corner. */
#ifndef CORE_COLLISION_CONTACTS_H
#define CORE_COLLISION_CONTACTS_H

#include "core/geometry/solid.h"

typedef struct {
    vec from, to;         /* free space is on the right, if anywhere */
    const corner *corner; /* or NULL along a wall */
    bool nook_from;       /* its start may meet another slide without crossing it */
} slide;

typedef ARRAY(slide) slide_list;

/* Appends the slides of one cell's walls and corners. */
rvg_status slides_in_cell(const wall_index *index, uint32_t cell, const solid *body,
                          slide_list *slides);

#endif
