/* rvg: shortest collision-free motions of a polygonal robot that translates and rotates.
 *
 * Lengths are in any one unit; angles are radians, counter-clockwise from +x. Maps, robots and
 * graphs are immutable and counted, so threads share them without locks. Input arrays are copied.
 * On failure a call leaves nothing to free. The library has no globals, and never prints or aborts.
 */
#ifndef RVG_H
#define RVG_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#include "rvg/geometry.h"
#include "rvg/graph.h"
#include "rvg/rules.h"
#include "rvg/trip.h"

#ifdef __cplusplus
}
#endif

#endif
