/* A route as the optimizer holds it: poses, called knots, and what each step must stay. */
#ifndef CORE_OPTIMIZE_TRAJECTORY_H
#define CORE_OPTIMIZE_TRAJECTORY_H

#include "core/cost/objective.h"
#include "core/geometry/robot.h"
#include "core/optimize/qp.h"

typedef enum { ANY_SHAPE, LINE, SPIN } step_shape;

typedef struct {
    rvg_pose pose; /* its heading is not wrapped */
    bool keeps_position, keeps_heading;

    /* Of the step that leaves it. */
    gear gear;
    step_shape shape;
    double factor; /* what its length counts, by the zones */
} knot;

typedef ARRAY(knot) knot_list;

typedef struct {
    const objective *aim;
    rvg_drive drive;
    double radius; /* the model's unit of length */
    double scale;  /* the model's cost of that length, driven forward on open floor */
    knot_list knots;
} trajectory;

/* While the optimizer works, an arc may slide sideways a little. */
static inline step trajectory_step(const trajectory *track, size_t i) {
    return step_between(track->drive.type, track->knots.at[i].pose, track->knots.at[i + 1].pose);
}

/* Of the chord's part along a fixed direction. */
static inline gradient chord_gradient(vec direction) {
    return (gradient){{-direction.x, -direction.y, 0, direction.x, direction.y, 0}};
}

/* The model's factors stay within this of 1, well below the price of a constraint. Beyond it, a
 * route already crosses a zone by the shortest way. */
#define WIDEST_FACTOR 50

static inline double model_factor(double factor) {
    return clamp(factor, 1.0 / WIDEST_FACTOR, WIDEST_FACTOR);
}

/* The model's cost of a radius of a step's length, before the zones' factor. */
static inline double gear_rate(const trajectory *track, const knot *from) {
    return track->scale * (from->gear == REVERSE_GEAR ? track->aim->reverse : 1);
}

/* Of dot(normal, p) in radii, where p is the robot's point at `arm` from its origin at time t. Both
 * vectors are on the floor. */
gradient point_gradient(const trajectory *track, const step *motion, double t, vec arm, vec normal);

/* Sets the knots' factors. Adds the cost of length and turning, and what the drive and the shapes
 * demand. */
void add_motion_rows(qp *model, trajectory *track);

#endif
