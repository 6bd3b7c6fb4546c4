/* What a path costs. */
#ifndef CORE_COST_COST_H
#define CORE_COST_COST_H

#include "core/rvg.h"

/* Per length and per radian. */
typedef struct {
    double alpha, beta;
} weights;

static inline double cost_of(weights w, rvg_travel travel) {
    return w.alpha * travel.length + w.beta * travel.rotation;
}

#endif
