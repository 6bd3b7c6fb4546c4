/* Where the robot turns. Slice i is the sweep from layer i to the next. Every connected piece of
 * the space that is free throughout a slice gets a site, and a site serves all the slices that it
 * can without a break. */
#ifndef CORE_GRAPH_SITES_H
#define CORE_GRAPH_SITES_H

#include "core/base/job.h"
#include "core/graph/layer_stack.h"

typedef struct {
    vec at;
    int first, count; /* slices, counted round the stored layers */
} site;

typedef struct {
    site *sites;
    uint32_t *starts; /* per cell, and one more */
    size_t count, reserved;
} site_index;

static inline bool site_serves(const site *s, int slice, int layers) {
    return (slice < s->first ? slice + layers : slice) - s->first < s->count;
}

/* The map's own sites or, given extra obstacles, those beside them. Free *found even on failure. */
rvg_status find_sites(build_job *job, const layer_stack *s, const rvg_map *extra, site_index *found,
                      double progress);
void site_index_free(site_index *found);

#endif
