#ifndef CORE_GEOMETRY_SPANS_H
#define CORE_GEOMETRY_SPANS_H

#include "core/geometry/vec.h"

/* Takes cut out of spans, which are sorted and apart. False when memory runs out. */
bool spans_remove(span_list *spans, span cut);

#endif
