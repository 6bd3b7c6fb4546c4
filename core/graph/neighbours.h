/* The nodes of a layer that can be reached from a point in a straight line. */
#ifndef CORE_GRAPH_NEIGHBOURS_H
#define CORE_GRAPH_NEIGHBOURS_H

#include "core/graph/graph.h"
#include "core/graph/local_layer.h"

#define ALL_SECTORS 15u
#define HALF_THE_SECTORS (1u << EAST | 1u << NORTH) /* enough to find each pair once */

typedef struct {
    vec from;
    const solid *body;
    const cone *tangent_to; /* or NULL for all directions */
    int layer;
    /* With one of these, the vertices are that layer's. It lies in the slice above `layer`, and
     * only the sites that serve this slice count. */
    const aisle_layer *aisle;
    local_layer *local;
    bool all_vertices; /* otherwise only those to which the line of sight is tangent */
    unsigned vertex_sectors, site_sectors;
    size_t sites_per_sector; /* the nearest are taken */
} neighbour_query;

typedef struct {
    node_id node; /* of a local layer's vertex, only the index is set */
    double distance;
} neighbour;

typedef ARRAY(neighbour) neighbour_list;

/* Starts zeroed, and may be used again. */
typedef struct {
    visibility_sweep sweep;
    neighbour_list vertices, sites;
    swept_region swept; /* each search adds to it */
} neighbours;

rvg_status find_neighbours(neighbours *visible, const rvg_graph *graph, const neighbour_query *how);
size_t neighbours_bytes(const neighbours *visible);
void neighbours_free(neighbours *visible);

#endif
