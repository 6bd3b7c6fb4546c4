/* The nodes of a layer that can be reached from a point in a straight line. */
#ifndef CORE_GRAPH_LOOK_H
#define CORE_GRAPH_LOOK_H

#include "core/graph/odd_layer.h"

#define ALL_SECTORS 15u
#define HALF_THE_SECTORS (1u << EAST | 1u << NORTH) /* enough to find each pair once */

typedef struct {
    vec from;
    const solid *body;
    const cone *tangent_to; /* or NULL to look all round */
    layer_nodes layer;
    odd_layer *odd; /* if not NULL, bends are its own, and sites must turn up through it */
    unsigned bend_sectors, site_sectors;
    size_t sites_per_sector; /* the nearest are taken */
    double site_range;
} gaze;

typedef struct {
    uint32_t node;
    double distance;
} sighting;

typedef ARRAY(sighting) sighting_list;

/* Starts zeroed, and may be used again. */
typedef struct {
    sight sight;
    sighting_list bends; /* those to which the line of sight is tangent */
    sighting_list sites;
} lookout;

rvg_status look_round(lookout *seen, const wall_index *index, const gaze *how);
void lookout_free(lookout *seen);

#endif
