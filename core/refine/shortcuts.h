/* Changes that replace part of a route by something straighter. None adds length or rotation. */
#ifndef CORE_REFINE_SHORTCUTS_H
#define CORE_REFINE_SHORTCUTS_H

#include "core/refine/refinement.h"

/* From each pose that it keeps, goes straight to the furthest later one that it can. It gives up
 * looking after `patience` blocked ones in a row. */
rvg_status take_shortcuts(const refinement *task, route *way, route *scratch, size_t patience);

/* Spreads the rotation evenly wherever there is room, which undoes turns there and back. */
void even_out_headings(const refinement *task, route *way);

#endif
