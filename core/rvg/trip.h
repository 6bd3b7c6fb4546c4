/* Whole trips and matrices, for every drive. Include rvg.h, not this file. */
#ifndef RVG_TRIP_H
#define RVG_TRIP_H

#include "graph.h"
#include "rules.h"

/* ---- What is asked ---- */

/* A stop that is not free moves to the nearest pose that is free and can be reached. It turns only
 * where no shift alone will do, and no point of the robot moves further than the tolerance. The
 * move of a start crosses nothing that the robot does not overlap already. */
typedef struct {
    rvg_pose pose;
    bool any_heading; /* take the best for the whole trip; not for a start */
    double tolerance;
} rvg_stop;

/* The calls below copy the stops. The scene and the zones must outlive what is made of them. */
typedef struct {
    rvg_scene scene; /* blocked zones that are not in_map join its extra obstacles */
    rvg_rules rules;
    rvg_costs costs;

    rvg_stop start;
    const rvg_stop *via; /* visited in order */
    size_t via_count;
    const rvg_stop *goals; /* the trip ends at the cheapest that can be reached */
    size_t goal_count;

    double max_step;  /* the furthest that a point of the robot moves in a step; 0: any */
    size_t max_poses; /* a longer path gives RVG_OVER_BUDGET; 0: any */

    /* While there is no path the resolution doubles, up to max_resolution (0: it stays). With
     * anytime it goes on doubling after the first path, and the cheapest is kept. */
    int resolution, max_resolution;
    bool anytime;

    bool refine;       /* improve the search's path in continuous space */
    bool turn_on_spot; /* no step both moves and turns; ignored for a steered robot */
    rvg_cancel cancel;
} rvg_trip;

/* A refined, holonomic trip at the default costs and resolution. It still needs its stops. */
rvg_trip rvg_default_trip(const rvg_map *map, const rvg_robot *robot);

/* ---- What is answered ---- */

typedef struct {
    double length, reverse_length, rotation;
    size_t cusps;
    double duration; /* 0 without limits */
    double cost;
} rvg_totals;

/* What goes with one pose of a path. */
typedef struct {
    double time, speed; /* from the start, and of the origin, never negative; 0 without limits */

    /* Of the step that leaves the pose, so the last has neither. */
    rvg_motion motion;
    double speed_limit; /* the lowest of the robot's own and the zones'; 0: none */
} rvg_waypoint;

/* How a stop's pose in the path differs from the one asked for. */
typedef struct {
    double moved;  /* the origin's distance */
    double turned; /* signed; 0 for a stop of any heading */
} rvg_correction;

typedef struct {
    size_t pose;       /* the index in the path at which it ends */
    rvg_totals totals; /* of this leg alone; a cusp at its start is its own */
    rvg_correction end;
} rvg_leg;

/* Starts zeroed. */
typedef struct {
    rvg_path path;
    rvg_waypoint *waypoints; /* one for each pose */
    rvg_totals totals;
    rvg_correction start;
    rvg_leg *legs; /* to each via, and then to the goal */
    size_t leg_count;
    size_t goal_index;
} rvg_trajectory;

void rvg_trajectory_free(rvg_trajectory *trajectory);

typedef enum { RVG_NO_STOP, RVG_START, RVG_VIA, RVG_GOAL } rvg_stop_role;

/* How a call went, whatever its status. */
typedef struct {
    /* The stop that gave RVG_IN_COLLISION or RVG_OUTSIDE_BOUNDARY, and its index in its list. */
    rvg_stop_role role;
    size_t stop;
    ptrdiff_t leg;  /* the one that has no path, or -1 */
    ptrdiff_t zone; /* the one that blocks that stop or forbids that leg, or -1 */

    int resolution;    /* the finest that was searched to the end, or 0 */
    bool check_failed; /* some path was dropped for RVG_CHECK_FAILED, which is worth logging */
    rvg_timing timing;
} rvg_report;

/* ---- A trip in one call ---- */

/* graph is of the trip's map and robot, and serves in place of trip->resolution. Any other graph
 * that the trip needs, the first too if graph is NULL, is built for this call alone. Answers as
 * rvg_planner_create and rvg_planner_finish do. Here and below, report may be NULL. */
rvg_status rvg_plan_trip(const rvg_trip *trip, const rvg_graph *graph, rvg_trajectory *trajectory,
                         rvg_report *report);

/* ---- A trip in steps, for a caller that keeps graphs or shares its threads ----
 *
 *     while ((resolution = rvg_planner_resolution(planner)))
 *         rvg_planner_step(planner, my_graph(resolution), workspace);
 *     status = rvg_planner_finish(planner, &trajectory, &report);
 */

typedef struct rvg_planner rvg_planner;

/* Finds a free pose for the start, the goals and the vias, in that order, and needs no graph. A
 * goal that has none is left out, unless that leaves no goal. The caller frees *planner. */
rvg_status rvg_planner_create(const rvg_trip *trip, rvg_planner **planner, rvg_report *report);
void rvg_planner_free(rvg_planner *planner);

/* RVG_OK, or why that goal was left out. */
rvg_status rvg_planner_goal_status(const rvg_planner *planner, size_t goal);

/* Of the graph that the next step needs; 0 when no step is left. */
int rvg_planner_resolution(const rvg_planner *planner);

/* Plans about one leg. Each step may have another thread and workspace. */
void rvg_planner_step(rvg_planner *planner, const rvg_graph *graph, rvg_workspace *workspace);

/* Whether there is a path yet. From then on it is the answer, whatever ends the steps. */
bool rvg_planner_has_path(const rvg_planner *planner);

/* Gives the cheapest path so far, which the caller frees; call it once, at any time. Without a path
 * it gives what ended the steps, or else the last search's RVG_NO_PATH, RVG_UNREACHABLE,
 * RVG_GAVE_UP, RVG_TRAPPED, RVG_ZONE_FORBIDS or RVG_CHECK_FAILED. */
rvg_status rvg_planner_finish(rvg_planner *planner, rvg_trajectory *trajectory, rvg_report *report);

/* ---- The totals of a trip from each of several starts to each of its goals ----
 *
 *     while ((resolution = rvg_matrix_resolution(matrix))) {
 *         for (size_t job = 0; job < rvg_matrix_job_count(matrix); job++)  // on any threads
 *             rvg_matrix_run_job(matrix, job, my_graph(resolution), workspace);
 *         if (rvg_matrix_end_pass(matrix, &report) != RVG_OK) break;
 *     }
 */

typedef struct rvg_matrix rvg_matrix;

/* trip->start and max_step are ignored. A via that has no free pose is a failure; a start or a
 * goal that has none leaves its row or column empty. The caller frees *matrix. */
rvg_status rvg_matrix_create(const rvg_trip *trip, const rvg_stop *starts, size_t start_count,
                             rvg_matrix **matrix, rvg_report *report);
void rvg_matrix_free(rvg_matrix *matrix);

/* RVG_OK, or why that start or goal has no free pose. */
rvg_status rvg_matrix_stop_status(const rvg_matrix *matrix, rvg_stop_role role, size_t index);

/* Of the graph that the next pass needs; 0 when no pass is left. */
int rvg_matrix_resolution(const rvg_matrix *matrix);

/* A job is a row, or a part of one whose cells share no search. Every pass has the same count. */
size_t rvg_matrix_job_count(const rvg_matrix *matrix);

/* Threads may run different jobs at once. After one has failed, the others return at once. */
rvg_status rvg_matrix_run_job(rvg_matrix *matrix, size_t job, const rvg_graph *graph,
                              rvg_workspace *workspace);

/* Call it when no job is running. A job's failure is returned, and ends the passes; the cells keep
 * what was found. */
rvg_status rvg_matrix_end_pass(rvg_matrix *matrix, rvg_report *report);

/* The cheapest so far, which the matrix owns, or NULL if there is no path. */
const rvg_totals *rvg_matrix_cell(const rvg_matrix *matrix, size_t start, size_t goal);

/* ---- A path from elsewhere ---- */

typedef enum {
    RVG_VALID,
    RVG_REASON_COLLISION,
    RVG_REASON_SIDEWAYS,
    RVG_REASON_TURNING_RADIUS,
    RVG_REASON_REVERSE,
    RVG_REASON_ZONE
} rvg_reason;

typedef struct {
    rvg_reason reason;
    rvg_contact contact; /* of an invalid path: its first bad step, and how far it gets */
    ptrdiff_t zone;      /* with RVG_REASON_ZONE; otherwise -1 */
    rvg_totals totals;   /* of a valid path */
} rvg_verdict;

/* Checks the whole motion against the trip's scene, drive and zones, and measures it by its limits
 * and costs; the stops are ignored. A path that is wrong by no more than the length `tolerance`
 * is valid. RVG_OK means that there is a verdict. */
rvg_status rvg_validate(const rvg_trip *trip, const rvg_pose *poses, size_t count, double tolerance,
                        rvg_verdict *verdict);

#endif
