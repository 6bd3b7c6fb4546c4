/* Points that may become sites. Only those AT_MINIMUM are needed for a path to be found: every
 * connected piece of a slice's free space has a lowest point. The others keep paths short. */
#ifndef CORE_BUILDER_SITE_CANDIDATES_H
#define CORE_BUILDER_SITE_CANDIDATES_H

#include "core/builder/slices.h"
#include "core/collision/contacts.h"

/* In the order in which they are chosen. */
typedef enum {
    OFF_CORNER, /* a radius from a corner, where the robot can spin */
    OFF_FOOT,   /* just outside a foot, where the slices on both sides are free too */
    AT_FOOT,    /* where a side of the robot passes closest to a corner; a chain rolls round it */
    AT_MINIMUM, /* a lowest point of free space, or the tip of a narrow wedge of it */
    KIND_COUNT
} candidate_kind;

/* Relative. A site is put this much further out than it must be, so that it is clearly free. */
#define SITE_MARGIN 1.001
/* In spin radii: an overlay takes no candidate further from its obstacles. One that is further is
 * covered, within a radius, by a site that they cannot block. */
#define OVERLAY_REACH 2.01

typedef struct {
    vec at;
    int slice; /* in which it is free */
} candidate;

/* Starts zeroed but for `slices`. */
typedef struct {
    const slice_set *slices;
    ARRAY(candidate) of_kind[KIND_COUNT];
    contact_list contacts; /* scratch */
    span_list open;        /* scratch: the free parts of one contact edge */
} site_candidates;

/* Appends those beside the walls and corners of one cell. */
rvg_status propose_in_cell(site_candidates *found, uint32_t cell, rvg_cancel cancel);
void site_candidates_free(site_candidates *found);

#endif
