/* An A* over the guide's grid that can be resumed. Lengths and costs are in cells. */
#ifndef CORE_GUIDE_WAVEFRONT_H
#define CORE_GUIDE_WAVEFRONT_H

#include "core/base/queue.h"
#include "core/guide/grid.h"

/* Starts zeroed, and may be begun again. */
typedef struct {
    node_grid grid;
    min_queue queue;
    grid_vec source, focus;
    float sense;     /* 1 if the robot moves as the search does, and -1 if against it */
    float heuristic; /* per cell to the focus */
    float wall_cost; /* for going through a wall of a coarse grid */
} wavefront;

/* The grid has just been begun. */
void wavefront_begin(wavefront *front, vec source, vec focus, bool toward_source);

/* Joins a node straight to the source. False when memory runs out. */
bool wavefront_seed(wavefront *front, node_ref n);

/* Closes nodes until one that is NODE_WANTED, which gives RVG_OK. RVG_NO_PATH if there are none
 * left, and RVG_GAVE_UP after `most` nodes. */
rvg_status wavefront_advance(wavefront *front, size_t most);

#endif
