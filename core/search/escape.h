#ifndef CORE_SEARCH_ESCAPE_H
#define CORE_SEARCH_ESCAPE_H

#include "core/search/search.h"

/* For a terminal so wedged that neither sliding nor turning alone frees it. Replaces *way with a
 * short motion to a pose from which the graph leads to the other terminal, or else to the one with
 * most room to turn; that may be the terminal's own pose. The terminal is left attached there. */
rvg_status escape_wedge(route *way, terminal *t, const terminal *other, const search_query *q,
                        search *s, bool turn_on_spot);

#endif
