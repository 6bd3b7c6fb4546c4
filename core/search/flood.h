/* The nodes that a terminal's ports lead to, whatever the cost. */
#ifndef CORE_SEARCH_FLOOD_H
#define CORE_SEARCH_FLOOD_H

#include "core/search/terminal.h"
#include "core/search/tile_table.h"

/* Starts zeroed, and may be begun again. */
typedef struct {
    const search_query *query;
    tile_table tiles;
    ARRAY(bool) is_reached;
    ARRAY(node_id) pending;
} flood;

rvg_status flood_begin(flood *f, const search_query *q, const terminal *from);

/* Goes on for at most so many nodes. */
rvg_status flood_run(flood *f, size_t most_nodes);

static inline bool flood_is_done(const flood *f) {
    return f->pending.count == 0;
}

/* Whether it has reached one of the terminal's ports. */
bool flood_meets(const flood *f, const terminal *t);

size_t flood_bytes(const flood *f);
void flood_free(flood *f);

#endif
