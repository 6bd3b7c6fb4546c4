/* The scratch memory of every planner. */
#ifndef CORE_PLAN_WORKSPACE_H
#define CORE_PLAN_WORKSPACE_H

#include "core/drive/driver.h"
#include "core/plan/zoned.h"
#include "core/refine/refine.h"
#include "core/search/search.h"

/* The rows of a matrix share their goals, so each is attached once. */
typedef struct {
    graph_header graph; /* equal headers mean equal graphs; zero while there is nothing here */
    terminal terminal;
} attached_goal;

struct rvg_workspace {
    terminal start, goal;
    search search;
    refiner refiner;
    zoned_planner zoned;
    driver driver;
    route way, way_out, way_in;
    ARRAY(attached_goal) goals;
};

#endif
