/* Where a node of the guide's grid stands, and what a length counts there. */
#ifndef CORE_GUIDE_NODE_H
#define CORE_GUIDE_NODE_H

#include "core/guide/grid.h"

/* Done only once the search gets to the node. */
void place_node(const node_grid *grid, node_ref n);

#endif
