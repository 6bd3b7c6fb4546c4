/* A slice is the turn from one layer to the next, as the solid that the robot sweeps in it. */
#ifndef CORE_BUILDER_SLICES_H
#define CORE_BUILDER_SLICES_H

#include "core/graph/layer_stack.h"

typedef struct {
    solid touching, blocking; /* as in layer_stack */
    vec inner;                /* a point inside the robot, from its origin */
} slice;

typedef struct {
    const layer_stack *stack;
    slice *slices;      /* one per stored layer */
    double spin_radius; /* of a disc that holds every slice */
} slice_set;

/* Free *set even on failure. */
rvg_status slice_set_make(slice_set *set, const layer_stack *s, rvg_cancel cancel);
void slice_set_free(slice_set *set);

/* Whether the robot can move between the points at every heading of the slice. */
bool slice_is_clear(const slice_set *set, int index, vec from, vec to);

bool has_room_to_spin(const slice_set *set, vec at);

#endif
