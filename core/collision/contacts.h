/* The boundary of free space at one heading. All of it lies on contact edges: the segments that the
 * origin follows while a vertex of the robot slides along a wall, or one of its sides along a
 * corner. Other walls may block part of an edge, or all of it. */
#ifndef CORE_COLLISION_CONTACTS_H
#define CORE_COLLISION_CONTACTS_H

#include "core/geometry/solid.h"

typedef struct {
    vec from, to;         /* free space is on the right, if anywhere */
    const corner *corner; /* or NULL along a wall */
    bool concave_from;    /* it starts at a concave corner, where it may only touch the next edge */
} contact_edge;

typedef ARRAY(contact_edge) contact_list;

/* Appends the contact edges of one cell's walls and corners. */
rvg_status contacts_in_cell(const wall_index *index, uint32_t cell, const solid *body,
                            contact_list *contacts);

#endif
