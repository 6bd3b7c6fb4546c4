/* Each stale node looks for its edges and its anchor, and records where it looked. */
#include "core/base/hash.h"
#include "core/base/status.h"
#include "core/builder/draft.h"
#include "core/graph/nearby.h"
#include "core/graph/neighbours.h"
#include "core/graph/swept_region.h"

/* A vertex is joined to the nearest so many sites along its tangents, in each sector that it
 * sweeps. */
#define SITES_PER_VERTEX_SECTOR 2
/* In radii: a site is joined to nodes this near without a sweep. */
#define SITE_NEIGHBOURHOOD 1.0
/* In radii. A vertex is within one of its corner, and so are the disc layer's vertices there. */
#define ANCHOR_RANGE 2.0
/* How many of the nearest vertices of the disc layer are tried as an anchor. */
#define ANCHOR_TRIES 3
/* In radii. A vertex hides one straight behind it only if that is this much further, so that two at
 * almost one point cannot hide each other. */
#define BEHIND_MARGIN 0.01
/* In slacks: how near to the line a vertex must be to hide those behind it. */
#define BEHIND_WIDTH 0.25
/* Between two polls of the budget and for cancelling: about a millisecond. */
#define NODES_PER_RESERVATION 128
/* Several times a crowded tile's sites, so that few share a place. */
#define ANCHORS_KEPT 512

typedef struct {
    vec at;
    node_id anchor;
    bool is_set;
} site_anchor;

typedef struct {
    const draft *draft;
    tile_draft *own;
    graph_tile *tile;
    uint32_t index; /* of the node at hand */
    neighbours visible;
    vec_list kept;                     /* offsets of the vertices that it has been joined to */
    oriented_robot in_aisle;           /* at the last aisle layer's heading */
    site_anchor anchors[ANCHORS_KEPT]; /* by a hash of the position */
} linker;

/* Old nodes do not look for an overlay's, so those look all round. */
static unsigned sectors_for(const draft *d) {
    return has_overlay(d->graph) ? ALL_SECTORS : HALF_THE_SECTORS;
}

static rvg_status add_edge(linker *l, node_id to, edge_kind kind) {
    if (to.tile == NO_ID) return RVG_OK;
    TRY_MEMORY(PUSH(l->own->edges, (half_edge){l->index, {to.tile, to.index, kind, FOUND_HERE}}));
    return RVG_OK;
}

/* Joins the visible vertices, less any that lies straight behind another: the way there is as short
 * through the nearer one. Then joins the visible sites. */
static rvg_status join_visible(linker *l) {
    const layer_stack *s = l->draft->stack;
    const neighbours *visible = &l->visible;
    vec from = l->tile->nodes[l->index].at;
    l->kept.count = 0;
    for (size_t i = 0; i < visible->vertices.count; i++) {
        neighbour far = visible->vertices.at[i];
        vec to = minus(node_at(l->draft->graph, far.node)->at, from);
        double width = far.distance * BEHIND_WIDTH * s->slack;
        double nearer = far.distance * (far.distance - BEHIND_MARGIN * s->robot->radius);
        bool behind = false;
        for (size_t k = 0; k < l->kept.count && !behind; k++) {
            vec near = l->kept.at[k];
            behind = fabs(cross(to, near)) < width && dot(to, near) > 0 && dot(to, near) < nearer;
        }
        if (behind) continue;
        TRY_MEMORY(PUSH(l->kept, to));
        TRY(add_edge(l, far.node, MOVE));
    }
    for (size_t i = 0; i < visible->sites.count; i++)
        TRY(add_edge(l, visible->sites.at[i].node, MOVE));
    return RVG_OK;
}

/* A vertex of the disc layer is joined to every vertex along its tangents, tangent there or not:
 * such an edge may be the last of a shortest path. */
static rvg_status link_vertex(linker *l, const node *n) {
    const layer_stack *s = l->draft->stack;
    bool of_disc = n->layer == disc_layer(s);
    cone normals = node_cone(n);
    neighbour_query how = {.from = n->at,
                           .body = layer_solid(s, n->layer),
                           .tangent_to = &normals,
                           .layer = n->layer,
                           .all_vertices = of_disc,
                           .vertex_sectors = of_disc ? ALL_SECTORS : sectors_for(l->draft),
                           .site_sectors = of_disc ? 0 : sectors_for(l->draft),
                           .sites_per_sector = SITES_PER_VERTEX_SECTOR};
    TRY(find_neighbours(&l->visible, l->draft->graph, &how));
    return join_visible(l);
}

/* It also makes the edges that an old vertex would have found. */
static rvg_status link_overlay_disc_vertex(linker *l, const node *n) {
    const rvg_graph *graph = l->draft->graph;
    neighbour_query how = {.from = n->at,
                           .body = layer_solid(&graph->stack, n->layer),
                           .layer = n->layer,
                           .all_vertices = true,
                           .vertex_sectors = ALL_SECTORS};
    TRY(find_neighbours(&l->visible, graph, &how));
    for (size_t i = 0; i < l->visible.vertices.count; i++) {
        node_id to = l->visible.vertices.at[i].node;
        const node *other = node_at(graph, to);
        vec way = minus(other->at, n->at);
        unsigned found =
            (is_tangent(n, way) ? FOUND_HERE : 0) | (is_tangent(other, way) ? FOUND_THERE : 0);
        if (found)
            TRY_MEMORY(
                PUSH(l->own->edges, (half_edge){l->index, {to.tile, to.index, MOVE, found}}));
    }
    return RVG_OK;
}

/* An aisle layer has no sites. Its vertices are joined to those of the two layers beside it. */
static rvg_status link_aisle_vertex(linker *l, const node *n) {
    const rvg_graph *graph = l->draft->graph;
    const aisle_layer *aisle = &l->tile->aisles[n->layer - first_aisle_layer(&graph->stack)];
    if (l->in_aisle.theta != aisle->theta)
        TRY(orient_robot(&l->in_aisle, &graph->stack, aisle->theta));
    cone normals = node_cone(n);
    neighbour_query how = {.from = n->at,
                           .body = &l->in_aisle.body,
                           .tangent_to = &normals,
                           .layer = (int)aisle->slice,
                           .aisle = aisle,
                           .vertex_sectors = sectors_for(l->draft),
                           .sites_per_sector = SITES_PER_VERTEX_SECTOR};
    TRY(find_neighbours(&l->visible, graph, &how));
    TRY(join_visible(l));
    how.tangent_to = NULL;
    how.vertex_sectors = 0;
    how.site_sectors = ALL_SECTORS;
    TRY(find_neighbours(&l->visible, graph, &how));
    for (size_t i = 0; i < l->visible.sites.count; i++) {
        TRY(add_edge(l, l->visible.sites.at[i].node, TURN_DOWN));
        TRY(add_edge(l, node_above(graph, l->visible.sites.at[i].node), TURN_UP));
    }
    return RVG_OK;
}

/* Also records that the node at hand has looked there. */
static nearby_nodes nodes_near(linker *l, int layer, vec at, double range) {
    const wall_index *index = &l->draft->stack->index;
    extend_reach(&l->visible.swept, index, range + distance(at, l->tile->nodes[l->index].at));
    return nodes_in_cells(l->draft->graph, layer,
                          cells_under(index, box_grown((box){at, at}, range)));
}

/* A site is joined to its nearest vertex in each quadrant, and to its nearest site in the two to
 * the west; the sites to its east do the rest. If none of those is in reach, it sweeps all round.
 */
static rvg_status link_site(linker *l, const node *n) {
    enum { QUADRANTS = 4, JOINED = 6, SLOTS = 8 };
    const rvg_graph *graph = l->draft->graph;
    const solid *body = layer_solid(&graph->stack, n->layer);
    double range = SITE_NEIGHBOURHOOD * graph->stack.robot->radius;
    neighbour nearest[SLOTS]; /* with squared distances */
    for (int k = 0; k < SLOTS; k++) nearest[k] = (neighbour){NO_NODE, range * range};
    nearby_nodes near = nodes_near(l, n->layer, n->at, range);
    node_id id;
    for (const node *other; (other = next_nearby(&near, &id));) {
        vec to = minus(other->at, n->at);
        neighbour *slot = &nearest[(other->turns ? QUADRANTS : 0) + 2 * (to.x > 0) + (to.y > 0)];
        if (dot(to, to) < slot->distance && other != n) *slot = (neighbour){id, dot(to, to)};
    }
    bool is_joined = false;
    for (int k = 0; k < JOINED; k++) {
        if (nearest[k].node.tile == NO_ID ||
            solid_is_blocked(body, &graph->stack.index, n->at, node_at(graph, nearest[k].node)->at))
            continue;
        TRY(add_edge(l, nearest[k].node, MOVE));
        is_joined |= nearest[k].distance > 0;
    }
    if (n->turns & TURNS_UP)
        TRY(add_edge(l, node_above(graph, (node_id){l->own->number, l->index}), TURN_UP));
    if (is_joined) return RVG_OK;
    neighbour_query how = {.from = n->at,
                           .body = body,
                           .layer = n->layer,
                           .vertex_sectors = ALL_SECTORS,
                           .site_sectors = ALL_SECTORS,
                           .sites_per_sector = SITES_PER_VERTEX_SECTOR};
    TRY(find_neighbours(&l->visible, graph, &how));
    return join_visible(l);
}

static node_id find_anchor(linker *l, const node *n) {
    const layer_stack *s = l->draft->stack;
    vec at = disc_position(s, n->at, layer_heading(s, l->tile, n->layer));
    double range = ANCHOR_RANGE * s->robot->radius;
    neighbour nearest[ANCHOR_TRIES]; /* with squared distances, in order */
    for (int k = 0; k < ANCHOR_TRIES; k++) nearest[k] = (neighbour){NO_NODE, range * range};
    nearby_nodes near = nodes_near(l, disc_layer(s), at, range);
    node_id id;
    for (const node *other; (other = next_nearby(&near, &id));) {
        double squared = distance_squared(other->at, at);
        int k = ANCHOR_TRIES - 1;
        if (squared >= nearest[k].distance) continue;
        for (; k > 0 && nearest[k - 1].distance > squared; k--) nearest[k] = nearest[k - 1];
        nearest[k] = (neighbour){id, squared};
    }
    for (int k = 0; k < ANCHOR_TRIES && nearest[k].node.tile != NO_ID; k++)
        if (!solid_is_blocked(layer_solid(s, disc_layer(s)), &s->index, at,
                              node_at(l->draft->graph, nearest[k].node)->at))
            return nearest[k].node;
    return NO_NODE;
}

/* A site's nodes share their anchor, where the disc does not move as the robot turns. */
static node_id anchor_for(linker *l, const node *n) {
    const layer_stack *s = l->draft->stack;
    if (n->layer == disc_layer(s)) return NO_NODE;
    if (!n->turns || !same_point(s->disc_centre, (vec){0, 0})) return find_anchor(l, n);
    site_anchor *known = &l->anchors[hash_number(hash_number(0, n->at.x), n->at.y) % ANCHORS_KEPT];
    if (!known->is_set || !same_point(known->at, n->at))
        *known = (site_anchor){n->at, find_anchor(l, n), true};
    extend_reach(&l->visible.swept, &s->index, ANCHOR_RANGE * s->robot->radius);
    return known->anchor;
}

static rvg_status link_node(linker *l) {
    const node *n = &l->tile->nodes[l->index];
    int disc = disc_layer(l->draft->stack);
    l->visible.swept = (swept_region){0, 0, 0};
    if (n->turns)
        TRY(link_site(l, n));
    else if (n->layer > disc)
        TRY(link_aisle_vertex(l, n));
    else if (n->layer == disc && has_overlay(l->draft->graph))
        TRY(link_overlay_disc_vertex(l, n));
    else
        TRY(link_vertex(l, n));
    l->tile->anchors[l->index] = anchor_for(l, n);
    l->tile->swept[l->index] = l->visible.swept;
    return RVG_OK;
}

static rvg_status link_in_tile(void *context, size_t i) {
    const draft *d = context;
    tile_draft *own = d->tiles.at[i];
    if (!own->is_stale || !d->graph->tiles[own->number]) return RVG_OK;
    linker l = {d, own, .tile = d->graph->tiles[own->number]};
    rvg_status status = RVG_OK;
    for (size_t linked = 0; status == RVG_OK && l.index < l.tile->header.nodes; l.index++) {
        if (!own->is_stale[l.index]) continue;
        status = link_node(&l);
        if (status == RVG_OK && ++linked % NODES_PER_RESERVATION == 0)
            status = reserve_draft(d, own);
    }
    own->own_edges = own->edges.count;
    neighbours_free(&l.visible);
    free(l.kept.at);
    oriented_robot_free(&l.in_aisle);
    return status == RVG_OK ? reserve_draft(d, own) : status;
}

rvg_status link_nodes(draft *d, double progress) {
    return parallel_for(d->job, link_in_tile, d, d->tiles.count, progress);
}
