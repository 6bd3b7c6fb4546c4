/* rvg: shortest collision-free motions of a polygonal robot that translates and rotates.
 *
 * Lengths are in any one unit; angles are radians, counter-clockwise from +x. Maps, robots and
 * graphs are immutable and counted, so threads share them without locks. Input arrays are copied.
 * On failure a call leaves nothing to free. The library has no globals, and never prints or aborts.
 */
#ifndef RVG_H
#define RVG_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* ---- Status ---- */

#define RVG_STATUS_TABLE(X)                                                                        \
    X(RVG_OK, "success")                                                                           \
    X(RVG_NO_MEMORY, "out of memory")                                                              \
    X(RVG_OVER_BUDGET, "the graph needs more memory than it is allowed")                           \
    X(RVG_CANCELLED, "cancelled")                                                                  \
    X(RVG_BAD_ARGUMENT, "an argument is out of range")                                             \
    X(RVG_BAD_GEOMETRY, "a polygon is not usable")                                                 \
    X(RVG_BAD_BLOB, "the stored graph is damaged, or belongs to another version, map or robot")    \
    X(RVG_IN_COLLISION, "the pose is in collision")                                                \
    X(RVG_OUTSIDE_BOUNDARY, "the pose is outside the boundary")                                    \
    X(RVG_NO_PATH, "no path at this resolution")                                                   \
    X(RVG_UNREACHABLE, "no path at any resolution")                                                \
    X(RVG_CHECK_FAILED, "a planned path failed the exact motion check, which is a bug")

typedef enum {
#define RVG_STATUS_NAME(name, text) name,
    RVG_STATUS_TABLE(RVG_STATUS_NAME)
#undef RVG_STATUS_NAME
} rvg_status;

/* A static sentence fragment. */
const char *rvg_status_text(rvg_status status);

/* ---- Geometry ---- */

/* No coordinate, clearance or tolerance may be larger than this. */
#define RVG_MAX_COORDINATE 1e12
#define RVG_MAX_FOOTPRINT_POINTS 1024
#define RVG_MIN_RESOLUTION 4
#define RVG_MAX_RESOLUTION 4096

typedef struct {
    double x, y;
} rvg_point;

typedef struct {
    double x, y, theta;
} rvg_pose;

/* Either winding, closed or open; points may repeat. */
typedef struct {
    const rvg_point *points;
    size_t count;
} rvg_ring;

typedef struct {
    rvg_ring outer;
    const rvg_ring *holes;
    size_t hole_count;
} rvg_polygon;

/* Why geometry was refused with RVG_BAD_GEOMETRY. */
typedef struct {
    const char *reason; /* static, and follows the polygon's name: "crosses itself" */
    ptrdiff_t obstacle; /* index, or -1 for the boundary or the footprint */
    bool has_place;
    rvg_point place;
} rvg_fault;

typedef struct rvg_map rvg_map;
typedef struct rvg_robot rvg_robot;

/* Obstacles may touch, overlap, nest, cross themselves (even-odd rule) and cross the boundary.
 * The boundary must be simple; NULL makes a map of obstacles alone, for use as `extra` below.
 * fault may be NULL. The caller releases *map. */
rvg_status rvg_map_create(const rvg_ring *boundary, const rvg_polygon *obstacles, size_t count,
                          rvg_map **map, rvg_fault *fault);
rvg_map *rvg_map_retain(rvg_map *map);
void rvg_map_release(rvg_map *map); /* every release and free accepts NULL */

/* A simple footprint, and the distance it keeps from everything. The caller releases *robot. */
rvg_status rvg_robot_create(rvg_ring outline, double clearance, rvg_robot **robot,
                            rvg_fault *fault);
rvg_robot *rvg_robot_retain(rvg_robot *robot);
void rvg_robot_release(rvg_robot *robot);

/* Polled during long calls, from any of their threads; true ends the call with RVG_CANCELLED. */
typedef struct {
    bool (*requested)(void *context); /* NULL: never */
    void *context;
} rvg_cancel;

/* ---- Exact checks, which need no graph ---- */

typedef struct {
    const rvg_map *map;
    const rvg_map *extra; /* more obstacles, or NULL */
    const rvg_robot *robot;
} rvg_scene;

/* RVG_OK, RVG_IN_COLLISION or RVG_OUTSIDE_BOUNDARY. Touching is allowed. */
rvg_status rvg_check_pose(const rvg_scene *scene, rvg_pose pose);

/* Writes the nearest free pose within tolerance to *found; it keeps the heading. With any_heading,
 * pose.theta is ignored and *found has some heading that fits. Otherwise answers as rvg_check_pose
 * does for the pose itself. */
rvg_status rvg_find_free_pose(const rvg_scene *scene, rvg_pose pose, bool any_heading,
                              double tolerance, rvg_cancel cancel, rvg_pose *found);

typedef struct {
    size_t step; /* runs from this pose to the next */
    rvg_pose pose;
} rvg_contact;

/* Checks the whole motion: between poses x, y and theta change linearly, theta the short way.
 * RVG_OK, or RVG_IN_COLLISION with the first contact in *contact (which may be NULL). */
rvg_status rvg_check_path(const rvg_scene *scene, const rvg_pose *poses, size_t count,
                          rvg_cancel cancel, rvg_contact *contact);

/* ---- Paths ---- */

/* Starts zeroed. Headings are in (-pi, pi], and a step turns by at most pi/2. */
typedef struct {
    rvg_pose *poses;
    size_t count;
} rvg_path;

typedef struct {
    double length, rotation;
} rvg_travel;

rvg_travel rvg_measure(const rvg_pose *poses, size_t count);

/* Adds leg, which starts where path ends (or path is empty). */
rvg_status rvg_path_append(rvg_path *path, const rvg_path *leg);

/* Adds poses until no point of the robot moves further than max_step in a step. The motion stays
 * the same. RVG_OVER_BUDGET, and an untouched path, if that takes more than max_poses. */
rvg_status rvg_path_subdivide(rvg_path *path, const rvg_robot *robot, double max_step,
                              size_t max_poses);
void rvg_path_free(rvg_path *path);

/* ---- Graphs ---- */

/* Changes whenever the same input would give other bytes. Part of any cache's key. */
#define RVG_GRAPH_FORMAT 1

typedef struct rvg_graph rvg_graph;

typedef struct {
    int resolution; /* evenly spaced layers; the map's own tight aisles add more */
    int threads;    /* at most, the caller's included; the graph is the same at any count */
    rvg_cancel cancel;
    /* Optional, and called from any build thread with context. reserve is asked before the build
     * grows by bytes (false ends it with RVG_OVER_BUDGET), and told, with a negative count, when
     * it shrinks. When the build returns, all that it reserved has been given back. */
    bool (*reserve)(void *context, ptrdiff_t bytes);
    void (*progress)(void *context, double fraction);
    void *context;
} rvg_build_options;

rvg_build_options rvg_default_build_options(void);

/* The graph retains map and robot. The caller releases *graph. */
rvg_status rvg_graph_build(rvg_map *map, rvg_robot *robot, const rvg_build_options *options,
                           rvg_graph **graph);
rvg_graph *rvg_graph_retain(rvg_graph *graph);
void rvg_graph_release(rvg_graph *graph);

typedef struct {
    int resolution, layers;
    uint64_t vertices, edges;
    size_t bytes;
} rvg_graph_info;

rvg_graph_info rvg_graph_describe(const rvg_graph *graph);

/* The graph's one flat block of memory, which the graph owns. */
const void *rvg_graph_blob(const rvg_graph *graph, size_t *size);

/* Makes a graph of such a block, in place. It takes over blob, which came from malloc, even on
 * failure. Every index is checked, so no blob can cause a crash or a colliding path; only a
 * checksum, which is the store's job, shows that it is whole. */
rvg_status rvg_graph_load(rvg_map *map, rvg_robot *robot, void *blob, size_t size,
                          rvg_graph **graph);

/* One layer inside a window, for drawing. Coordinates are those of the footprint's origin. */
typedef struct {
    int layer;
    double theta;
    rvg_ring *grown; /* convex; their union is where a wall is hit */
    size_t grown_count;
    rvg_point *vertices;
    size_t vertex_count;
    rvg_point *edges; /* two points each */
    size_t edge_count;
    bool truncated; /* some list reached the limit */
} rvg_layer_view;

/* The layer nearest to theta, with at most limit items in each list. The caller frees *view. */
rvg_status rvg_graph_view_layer(const rvg_graph *graph, double theta, rvg_point low, rvg_point high,
                                size_t limit, rvg_layer_view *view);
void rvg_layer_view_free(rvg_layer_view *view);

/* ---- Planning ---- */

/* A search's scratch memory, kept between calls. It serves any graph, and one thread at a time. */
typedef struct rvg_workspace rvg_workspace;

rvg_status rvg_workspace_create(rvg_workspace **workspace);
void rvg_workspace_free(rvg_workspace *workspace);

typedef struct {
    rvg_pose pose;
    bool any_heading; /* take the cheapest; pose.theta is ignored */
} rvg_goal;

typedef struct {
    rvg_pose start;
    rvg_goal goal;
    double alpha, beta;   /* cost per length and per radian; not both 0 */
    bool refine;          /* shorten the graph's path in continuous space */
    bool turn_on_spot;    /* every step either translates or turns */
    const rvg_map *extra; /* obstacles for this query alone, or NULL */
    rvg_cancel cancel;
} rvg_query;

rvg_query rvg_default_query(void);

typedef struct {
    double search_ms, refine_ms;
} rvg_timing;

/* The cheapest path, which has passed rvg_check_path. The caller frees *path; timing may be NULL.
 * A start or goal that is not free gives rvg_check_pose's status: check first to tell which.
 * After RVG_NO_PATH a finer graph may help; after RVG_UNREACHABLE none can. */
rvg_status rvg_plan(const rvg_graph *graph, rvg_workspace *workspace, const rvg_query *query,
                    rvg_path *path, rvg_timing *timing);

typedef struct {
    rvg_status status;
    rvg_travel travel;
} rvg_outcome;

/* What rvg_plan would give for each goal in place of query->goal. Eight or more goals share one
 * search, unless the query refines or has extra obstacles. */
rvg_status rvg_plan_many(const rvg_graph *graph, rvg_workspace *workspace, const rvg_query *query,
                         const rvg_goal *goals, size_t count, rvg_outcome *outcomes);

#ifdef __cplusplus
}
#endif

#endif
