#include "core/drive/gates.h"

#include <string.h>

#include "core/base/status.h"
#include "core/collision/motion.h"
#include "core/drive/curves.h"

/* In strides. With more room than this to spare, the search's own moves get through. */
#define NARROW 0.35
/* The sine of the angle by which a wall may be off facing a corner. */
#define FACING_SLACK 0.05
/* In radii and turning radii together: from how far a gate is tried. */
#define APPROACH 2.5
#define ANCESTORS_TRIED 8
#define MAX_FAILURES 24
/* Only the newest gates are tried, since a search moves on. */
#define GATES_IN_PLAY 48
/* The robot is lined up this much further from the gate than its own end reaches. */
#define LEAD 1.02
/* Two gates within a radius of each other, with this cosine between them, are one. */
#define SAME_DIRECTION 0.9999

void gates_clear(gate_list *known) {
    known->gates.count = 0;
    table_clear(&known->examined);
}

static box body_of(const rvg_robot *robot) {
    return box_grown(robot->core.bounds, robot->padding);
}

/* The shortest way from the corner to a wall that it faces, or zero if none is within reach. */
static vec gap_at(const rvg_scene *scene, const corner *c, double reach) {
    vec best = {0, 0};
    for (int k = 0; k < wall_set_count(scene); k++) {
        strip near = strip_along(wall_set(scene, k), c->at, c->at, reach);
        for (const wall *w; (w = strip_next_wall(&near));) {
            vec gap = times(from_segment(c->at, w->a, w->b), -1);
            double width = norm(gap);
            if (width < scene->robot->touch || width >= reach ||
                !cone_holds(c->normals, unit(gap), FACING_SLACK))
                continue;
            reach = width;
            best = gap;
        }
    }
    return best;
}

/* The route is in the order of driving, and the tree may grow the other way. */
static rvg_status graft(tree *t, uint32_t id, const route *way, double *cost) {
    for (size_t i = 1; i < way->count && id != NO_ID; i++) {
        size_t to = t->outward > 0 ? i : way->count - 1 - i, from = to - t->outward;
        step motion = step_between(RVG_STEERED, way->at[from], way->at[to]);
        arc move = {copysign(motion.length, step_travel(&motion).x), motion.turn};
        TRY(tree_extend(t, id, move, ONTO_A_GATE, 1, &id));
    }
    if (id != NO_ID) *cost = lesser(*cost, t->nodes.at[id].cost);
    return RVG_OK;
}

/* way is 1 if the robot faces along the gate's direction, and -1 if it faces against it. */
static rvg_status pass_gate(gate_list *known, tree *t, uint32_t id, gate *g, int way) {
    const planning_problem *problem = t->aim->problem;
    const tree_node *n = &t->nodes.at[id];
    box body = body_of(problem->scene.robot);
    vec facing = times(g->ahead, way);
    vec centre = minus(g->at, times(left_of(facing), (body.low.y + body.high.y) / 2));
    double lead = problem->rules.drive.type == RVG_DIFFERENTIAL ? problem->scene.robot->radius
                  : way > 0                                     ? body.high.x
                                                                : -body.low.x;
    double heading = atan2(facing.y, facing.x);
    rvg_goal here = {n->pose, false};
    rvg_goal entry = {pose_at(minus(centre, times(g->ahead, LEAD * lead)), heading), false};
    gear through = way * t->outward;
    curve_ends ends = t->outward > 0 ? (curve_ends){here, entry, n->gear, through}
                                     : (curve_ends){entry, here, through, n->gear};
    double cost = lesser(g->cost - t->moves.stride - LEAD * lead, t->limit - g->distance) - n->cost;
    cost = lesser(cost, 2 * distance(position(n->pose), g->at) + t->aim->cusp + PI * t->aim->turn +
                            2 * t->moves.stride);
    TRY(connect_poses(t->aim, ends, 2, &cost, &known->way));
    if (known->way.count == 0) return RVG_OK;

    /* On into the gap, where no pose that is out of line can share its cell. */
    route *path = &known->way;
    rvg_pose lined_up = t->outward > 0 ? LAST(*path) : path->at[0];
    rvg_pose inside = pose_at(centre, lined_up.theta);
    if (!can_move(&problem->scene, lined_up, inside)) return RVG_OK;
    TRY_MEMORY(PUSH(*path, inside));
    if (t->outward < 0) {
        memmove(path->at + 1, path->at, (path->count - 1) * sizeof *path->at);
        path->at[0] = inside;
    }
    return graft(t, id, path, &g->cost);
}

static rvg_status try_gate(gate_list *known, tree *t, uint32_t id, gate *g) {
    bool faces_it = dot(rotation(t->nodes.at[id].pose.theta), g->ahead) > 0;
    int way = t->aim->problem->rules.drive.forward_only ? t->outward : faces_it ? 1 : -1;
    double before = g->cost;
    TRY(pass_gate(known, t, id, g, way));
    g->failures += g->cost == before;
    return RVG_OK;
}

static bool is_known(const gate_list *known, const gate *g, double radius) {
    size_t first = known->gates.count > GATES_IN_PLAY ? known->gates.count - GATES_IN_PLAY : 0;
    for (size_t i = first; i < known->gates.count; i++)
        if (distance(known->gates.at[i].at, g->at) < radius &&
            dot(known->gates.at[i].ahead, g->ahead) > SAME_DIRECTION)
            return true;
    return false;
}

static rvg_status examine(gate_list *known, tree *t, uint32_t id, const corner *c) {
    const rvg_scene *scene = &t->aim->problem->scene;
    box body = body_of(scene->robot);
    double width = body.high.y - body.low.y;
    vec gap = gap_at(scene, c, width + NARROW * t->moves.stride);
    if (norm(gap) <= width) return RVG_OK;
    gate g = {plus(c->at, times(gap, 0.5)), left_of(unit(gap)), 0, INFINITY, 0};
    if (dot(g.ahead, minus(g.at, position(t->nodes.at[id].pose))) < 0) g.ahead = times(g.ahead, -1);
    if (is_known(known, &g, scene->robot->radius)) return RVG_OK;
    vec downhill;
    TRY(tree_distance(t, g.at, &g.distance, &downhill));
    if (isinf(g.distance)) return RVG_OK;
    TRY_MEMORY(PUSH(known->gates, g));
    if (dot(downhill, g.ahead) <= 0) return RVG_OK;
    for (int i = 0; i < ANCESTORS_TRIED && id != NO_ID && isinf(LAST(known->gates).cost); i++) {
        TRY(try_gate(known, t, id, &LAST(known->gates)));
        id = t->nodes.at[id].parent;
    }
    return RVG_OK;
}

rvg_status gates_discover(gate_list *known, tree *t, uint32_t id, const surroundings *near) {
    for (size_t i = 0; i < near->corners.count; i++) {
        const corner *c = near->corners.at[i].source;
        uint32_t *seen = table_entry(&known->examined, cell_key(1, (intptr_t)c));
        TRY_MEMORY(seen);
        if (*seen != NO_ID) continue;
        *seen = 0;
        TRY(examine(known, t, id, c));
    }
    return RVG_OK;
}

rvg_status gates_try(gate_list *known, tree *t, uint32_t id) {
    const planning_problem *problem = t->aim->problem;
    const tree_node *n = &t->nodes.at[id];
    double radius = problem->scene.robot->radius;
    double reach = APPROACH * (radius + problem->rules.drive.turning_radius);
    double least = n->estimate + t->moves.stride;
    gate *best = NULL;
    size_t first = known->gates.count > GATES_IN_PLAY ? known->gates.count - GATES_IN_PLAY : 0;
    for (size_t i = first; i < known->gates.count; i++) {
        gate *g = &known->gates.at[i];
        vec to = minus(g->at, position(n->pose));
        if (dot(to, to) > reach * reach || dot(to, g->ahead) < radius) continue;
        double way = norm(to);
        if (way + g->distance >= least || g->failures > MAX_FAILURES * (1 + t->refinement) ||
            n->cost + way + t->moves.stride >= g->cost)
            continue;
        least = way + g->distance;
        best = g;
    }
    return best ? try_gate(known, t, id, best) : RVG_OK;
}

size_t gates_bytes(const gate_list *known) {
    return ARRAY_BYTES(known->gates) + ARRAY_BYTES(known->examined.slots) + ARRAY_BYTES(known->way);
}

void gates_free(gate_list *known) {
    free(known->gates.at);
    free(known->examined.slots.at);
    free(known->way.at);
}
