/* The nodes of a layer that can be reached from a point in a straight line. */
#ifndef CORE_GRAPH_NEIGHBOURS_H
#define CORE_GRAPH_NEIGHBOURS_H

#include "core/graph/local_layer.h"

#define ALL_SECTORS 15u
#define HALF_THE_SECTORS (1u << EAST | 1u << NORTH) /* enough to find each pair once */

typedef struct {
    vec from;
    const solid *body;
    const cone *tangent_to; /* or NULL to look all round */
    layer_nodes layer;
    local_layer *local; /* if not NULL, vertices are its own, and sites must turn up through it */
    unsigned vertex_sectors, site_sectors;
    size_t sites_per_sector; /* the nearest are taken */
    double site_range;
} neighbour_query;

typedef struct {
    uint32_t node;
    double distance;
} neighbour;

typedef ARRAY(neighbour) neighbour_list;

/* Starts zeroed, and may be used again. */
typedef struct {
    visibility_sweep sweep;
    neighbour_list vertices; /* those to which the line of visibility_sweep is tangent */
    neighbour_list sites;
} neighbours;

rvg_status find_neighbours(neighbours *visible, const wall_index *index,
                           const neighbour_query *how);
void neighbours_free(neighbours *visible);

#endif
