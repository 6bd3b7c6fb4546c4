#ifndef CORE_SEARCH_ESCAPE_H
#define CORE_SEARCH_ESCAPE_H

#include "core/search/terminal.h"

/* For a terminal so wedged that only sliding and turning by turns can free it. Replaces *way with a
 * short motion to a pose that has a port in one of the other terminal's components, or else to the
 * one with most room to turn; that may be the terminal's pose alone. It is attached there after. */
rvg_status escape_wedge(route *way, terminal *t, const terminal *other, const search_query *q,
                        attach_scratch *tools, bool turn_on_spot);

#endif
