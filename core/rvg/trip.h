/* Whole trips and matrices, for every drive. Include rvg.h, not this file. */
#ifndef RVG_TRIP_H
#define RVG_TRIP_H

#include "graph.h"
#include "rules.h"

typedef struct {
    double length, reverse_length, rotation;
    size_t cusps;
    double duration; /* 0 without limits */
    double cost;
} rvg_totals;

#endif
