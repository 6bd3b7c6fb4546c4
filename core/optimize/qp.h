/* The convex model of a route's cost round its present poses, and its minimum within a trust
 * region.
 *
 * The unknowns are the changes to each pose's x and y, in radii, and to its heading. Each term
 * belongs to one step, and so to six unknowns in a row; the system is banded, and a primal-dual
 * interior-point method solves it in time linear in the route. */
#ifndef CORE_OPTIMIZE_QP_H
#define CORE_OPTIMIZE_QP_H

#include "core/geometry/vec.h"

#define POSE_UNKNOWNS 3
#define STEP_UNKNOWNS 6

/* How a quantity changes with the step's first pose, and then with its second. */
typedef struct {
    double by[STEP_UNKNOWNS];
} gradient;

/* The price of breaking a constraint by one radius. It exceeds what the tightest manoeuvre gains by
 * that, and being finite it lets a model with no feasible point still be solved. */
#define CONSTRAINT_PRICE 2000.0

/* A penalty on r = value + slope * change: low * r where r is negative, and high * r where it is
 * positive. A constraint r >= 0, an equation and an absolute value are all of this form. */
typedef struct {
    uint32_t step;
    double value;
    gradient slope;
    double low, high;  /* low <= 0 <= high, and they differ */
    double compliance; /* if not 0, the penalty starts as r * r / (2 * compliance) */
    double t;          /* of a contact: when in the step it is. Otherwise 0 */

    /* The solver's: r's positive and negative parts, and the multiplier's room to high and low. */
    double above, below, to_high, to_low, weight, pull;
} qp_row;

typedef struct {
    double change; /* the result */
    bool fixed;
    double linear, quadratic[STEP_UNKNOWNS]; /* the latter from the diagonal leftward */

    /* The solver's. */
    double trust, factor[STEP_UNKNOWNS], newton, up_force, down_force;
} qp_unknown;

/* Starts zeroed, and may be used again. */
typedef struct {
    ARRAY(qp_unknown) unknowns;
    ARRAY(qp_row) rows;
    bool out_of_memory; /* a row was lost, which qp_solve reports */
} qp;

/* Empties the model. */
rvg_status qp_begin(qp *model, size_t poses);

/* Add weight times a quantity's change, and weight times half its square. */
void qp_add_linear(qp *model, uint32_t index, const gradient *slope, double weight);
void qp_add_square(qp *model, uint32_t index, const gradient *slope, double weight);

static inline void qp_add_row(qp *model, qp_row row) {
    model->out_of_memory |= !PUSH(model->rows, row);
}
static inline qp_row at_least_zero(uint32_t index, double value, gradient slope) {
    return (qp_row){.step = index, .value = value, .slope = slope, .low = -CONSTRAINT_PRICE};
}
static inline qp_row absolute_value(uint32_t index, double value, gradient slope, double weight) {
    return (qp_row){.step = index, .value = value, .slope = slope, .low = -weight, .high = weight};
}
static inline qp_row equal_to_zero(uint32_t index, double value, gradient slope) {
    return absolute_value(index, value, slope, CONSTRAINT_PRICE);
}

/* After a solve: how hard a constraint pushes. */
static inline double qp_force(const qp_row *row) {
    return row->to_high - row->high;
}

/* a * first + b * second */
static inline gradient gradient_sum(double a, const gradient *first, double b,
                                    const gradient *second) {
    gradient sum;
    for (int k = 0; k < STEP_UNKNOWNS; k++) sum.by[k] = a * first->by[k] + b * second->by[k];
    return sum;
}

/* How far the most broken constraint is from holding, before any change. */
double qp_worst_breach(const qp *model);

/* Changes no heading by more than trust, and no coordinate by more than `stretch` times that. It
 * stops while its barrier still holds each constraint off by about the square of that, which covers
 * what the linear rows miss. */
rvg_status qp_solve(qp *model, double trust, double stretch);

size_t qp_bytes(const qp *model);
void qp_free(qp *model);

#endif
