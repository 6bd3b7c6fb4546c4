/* Graphs, and a holonomic robot's plain plans on one. Include rvg.h, not this file. */
#ifndef RVG_GRAPH_H
#define RVG_GRAPH_H

#include "geometry.h"

/* ---- Graphs ---- */

/* Changes whenever the same input would give other bytes. Part of any cache's key. */
#define RVG_GRAPH_FORMAT 3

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

/* The graph that rvg_graph_build would make of map, with previous's robot and resolution (the
 * options' is ignored). Only the parts that the changed obstacles affect are built; the two graphs
 * share the rest, and either may be released first. Only new parts are reserved. */
rvg_status rvg_graph_update(const rvg_graph *previous, rvg_map *map,
                            const rvg_build_options *options, rvg_graph **graph);
rvg_graph *rvg_graph_retain(rvg_graph *graph);
void rvg_graph_release(rvg_graph *graph);

typedef struct {
    int resolution, layers;
    uint64_t vertices, edges;
    size_t bytes;
} rvg_graph_info;

rvg_graph_info rvg_graph_describe(const rvg_graph *graph);

/* For storing a graph: its parts in order, which it owns, make up its blob. A part that an update
 * leaves alone keeps its bytes and its address. Some are empty, and then NULL. */
size_t rvg_graph_part_count(const rvg_graph *graph);
const void *rvg_graph_part(const rvg_graph *graph, size_t index, size_t *size);

/* All parts as one block, which the graph owns. The first call copies them, and so doubles the
 * graph's memory; it gives NULL if that runs out. */
const void *rvg_graph_blob(const rvg_graph *graph, size_t *size);

/* Makes a graph of such a block. It takes over blob, which came from malloc, even on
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

/* The memory that it holds now. */
size_t rvg_workspace_bytes(const rvg_workspace *workspace);

/* Frees all that it keeps between calls. It stays usable, and keeps its limit. */
void rvg_workspace_trim(rvg_workspace *workspace);

/* A search that would take it past this many bytes ends with RVG_NO_MEMORY. 0 is no limit. */
void rvg_workspace_limit(rvg_workspace *workspace, size_t bytes);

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

/* A path near the cheapest, which has passed rvg_check_path. The caller frees *path; timing may be
 * NULL. A start or goal that is not free gives rvg_check_pose's status: check first to tell which.
 * After RVG_NO_PATH a finer graph may help; after RVG_UNREACHABLE none can. */
rvg_status rvg_plan(const rvg_graph *graph, rvg_workspace *workspace, const rvg_query *query,
                    rvg_path *path, rvg_timing *timing);

typedef struct {
    rvg_status status;
    rvg_travel travel;
} rvg_outcome;

/* What rvg_plan would give for each goal in place of query->goal. Eight or more goals share much of
 * the work, unless the query refines. They also share its extra obstacles, which are all built in
 * at once, so with those a result may differ from rvg_plan's by the search's error. */
rvg_status rvg_plan_many(const rvg_graph *graph, rvg_workspace *workspace, const rvg_query *query,
                         const rvg_goal *goals, size_t count, rvg_outcome *outcomes);

#endif
