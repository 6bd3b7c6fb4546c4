/* A graph in the making. A build is an update of a graph with no tiles, so both run the same steps.
 * What a step makes for a tile or a node depends only on the walls and nodes near it or in its
 * view, never on what was there before. That is why an update gives the same bytes as a build.
 *
 * An overlay is made by the same steps. They fill its tiles near the query's obstacles, and leave
 * the old nodes alone but for their edges to the new ones. */
#ifndef CORE_BUILDER_DRAFT_H
#define CORE_BUILDER_DRAFT_H

#include "core/base/job.h"
#include "core/builder/slices.h"
#include "core/graph/overlay.h"

typedef ARRAY(box) box_list;
typedef ARRAY(site) site_list;
typedef ARRAY(narrow_gap) gap_list;

typedef struct {
    uint32_t from; /* a node of the draft's own tile */
    edge edge;
} half_edge;

/* A tile that may come out otherwise than it was. */
typedef struct {
    uint32_t number;
    bool is_surveyed; /* its walls, or those near it, have changed: these two lists are new */
    site_list sites;
    gap_list gaps;
    bool has_new_aisles;
    ARRAY(aisle_layer) aisles;

    uint32_t *new_index;    /* if its nodes have changed: per old one, its new index or NO_ID */
    box moved;              /* round the nodes that came or went */
    bool *is_stale;         /* per node: it must look for its edges. NULL if none must */
    ARRAY(half_edge) edges; /* new ones */
    size_t own_edges;       /* the first so many are those that its nodes found */
    size_t reserved;
} tile_draft;

/* The robot's least width, and the direction across which it has it. */
typedef struct {
    double width, axis;
} narrowest_side;

narrowest_side find_narrowest_side(const layer_stack *s);

typedef struct {
    build_job *job;
    const rvg_graph *previous; /* on the same grid, or NULL */
    rvg_graph *graph;
    const layer_stack *stack;
    slice_set slices;
    narrowest_side narrowest;
    box_list changes;     /* round the polygons that came or went */
    tile_draft **of_tile; /* NULL for a tile that stays */
    ARRAY(tile_draft *) tiles;
    size_t reserved;
} draft;

/* The steps, in order. Those with `progress` run in parallel, and bring the job's up to that. */
rvg_status survey_tiles(draft *d, double progress);
rvg_status plan_aisle_layers(draft *d);
rvg_status place_nodes(draft *d, double progress);
rvg_status mark_stale_nodes(draft *d);
rvg_status link_nodes(draft *d, double progress);
rvg_status assemble_tiles(draft *d, double progress);

/* The two parts of a tile's survey. */
rvg_status find_sites(const draft *d, tile_draft *t);
rvg_status find_gaps(const draft *d, tile_draft *t);

/* Appends a box for each polygon that is in only one of the maps, either of which may be NULL. */
rvg_status list_changes(const rvg_map *before, const rvg_map *after, box_list *changes);

/* Gives the tile a draft, unless it has one. Not for parallel steps. */
rvg_status open_draft(draft *d, uint32_t number);
rvg_status open_drafts_around(draft *d, uint32_t number);

/* Reserves what the draft holds, and its tile if that is new. */
rvg_status reserve_draft(const draft *d, tile_draft *t);
void tile_draft_free(tile_draft *t);

/* Puts a tile, which may be NULL, in the place of the one that the graph has now. */
void replace_tile(const draft *d, uint32_t number, graph_tile *made);

static inline graph_tile *old_tile(const draft *d, uint32_t number) {
    return d->previous && number < d->previous->header.tiles ? d->previous->tiles[number] : NULL;
}

/* With an overlay, the tiles that are surveyed and get nodes are the overlay's. */
static inline uint32_t tile_to_fill(const draft *d, uint32_t number) {
    return has_overlay(d->graph) ? number + d->graph->grid_tiles : number;
}

/* A tile's sites and gaps, new or else old, as lists to read. */
site_list sites_of(const draft *d, uint32_t number);
gap_list gaps_of(const draft *d, uint32_t number);

static inline bool site_serves(const site *s, int index, int layers) {
    return (index < s->first ? index + layers : index) - s->first < s->count;
}

#endif
