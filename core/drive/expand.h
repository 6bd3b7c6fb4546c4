/* The moves that a tree tries from a pose. */
#ifndef CORE_DRIVE_EXPAND_H
#define CORE_DRIVE_EXPAND_H

#include "core/drive/contact.h"
#include "core/drive/tree.h"

/* Drives each move from the node until it ends or meets a wall, and adds where it got to. Leaves
 * the node's walls in *near, and says whether one stood in the way of a line. */
rvg_status expand_node(tree *t, uint32_t id, surroundings *near, bool *met_wall);

#endif
