/* Routes that are made of curves between the poses of another route. */
#ifndef CORE_DRIVE_SPLICE_H
#define CORE_DRIVE_SPLICE_H

#include "core/drive/curves.h"

/* Of one pose of a route. */
typedef struct {
    double cost;        /* from the start; a cusp at this pose comes after */
    gear before, after; /* of the nearest moves */
} milestone;

/* Scratch memory, which starts zeroed. */
typedef struct {
    route out, curve, best;
    ARRAY(milestone) milestones;
} splicer;

/* Replaces parts of a drivable route by cheaper curves, or by as cheap ones with fewer steps. */
rvg_status splice_shortcuts(splicer *work, const objective *aim, curve_ends ends, route *way);

/* Replaces a holonomic route by a drivable one that follows it. Where that slides, curves between
 * ever nearer poses of it shunt to and fro; those of a robot that reverses stay as close to it as
 * need be. RVG_GAVE_UP if it leaves too little room. */
rvg_status splice_along(splicer *work, const objective *aim, route *way);

size_t splicer_bytes(const splicer *work);
void splicer_free(splicer *work);

#endif
