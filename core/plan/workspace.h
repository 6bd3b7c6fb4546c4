#ifndef CORE_PLAN_WORKSPACE_H
#define CORE_PLAN_WORKSPACE_H

#include "core/refine/refine.h"
#include "core/search/search.h"

struct rvg_workspace {
    search search;
    refiner refiner;
    route way;
};

#endif
