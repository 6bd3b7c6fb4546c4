#include "core/guide/follow.h"

#include "core/base/status.h"
#include "core/collision/motion.h"

/* The estimate's weight. A move may cost this much more than the guide expects before others are
 * tried, so it is also how closely a route keeps to a lane. */
#define GREED 1.2
/* The guide's disc has more room than the robot, so it expects too little of a tight place. */
#define GREED_WITH_ROOM 1.5
/* In cells of the guide. A longer stride would skip its bends. */
#define STRIDE 2
/* In strides: the side of a cell, less than 0.71 so that each whole move leaves it. */
#define CELL 0.6
/* In strides. From this near, each pose tries to go straight to the goal. */
#define GOAL_REACH 3
/* Radians: the most that a move turns by, and the turn of a spin. */
#define MOST_TURN (PI / 4)
#define SPIN_TURN (PI / 8)
/* In strides: what each heading that a cell already has adds to the next one's key. Where the guide
 * misleads, the search then tries new places before every heading in old ones. */
#define CROWDING 0.5
/* A robot whose inner disc has this share of its radius need not turn to fit. */
#define ROUND 0.95
#define HEADING_BINS 32
#define START_HEADINGS 16
#define FAN 16
/* Moves between two looks at the cancel flag. */
#define CANCEL_INTERVAL 256

/* An entry of the queue is a node and one of these. */
enum {
    OPEN_NODE,  /* lists its first move */
    OPEN_FULLY, /* lists the others */
    MOVE_ON,    /* along the guide's way, turning to fit where walls are near */
    MOVE_TO_BEND,
    MOVE_ONTO_WAY,
    MOVE_SPIN,                   /* two: left and right */
    MOVE_ALIGN = MOVE_SPIN + 2,  /* a spin to fit the way */
    MOVE_ACROSS,                 /* two: square across a one-way zone */
    MOVE_AXIS = MOVE_ACROSS + 2, /* four: along and across the robot */
    MOVE_FAN = MOVE_AXIS + 4,
    ACTIONS = MOVE_FAN + FAN
};

static void find_long_axis(follower *f, const rvg_robot *robot) {
    const vec_list *hull = &robot->hull;
    double least = INFINITY;
    for (size_t i = 0; i < hull->count; i++) {
        vec along = unit(minus(hull->at[(i + 1) % hull->count], hull->at[i]));
        double width = 0;
        for (size_t k = 0; k < hull->count; k++)
            width = greater(width, cross(along, minus(hull->at[k], hull->at[i])));
        if (width >= least) continue;
        least = width;
        f->long_axis = atan2(along.y, along.x);
    }
    bool is_round = robot->inner_radius >= ROUND * rvg_robot_radius(robot);
    f->period = is_round ? 0 : TAU / (robot->symmetry * (robot->symmetry % 2 + 1));
}

double aligned_heading(const follower *f, double theta, vec direction) {
    if (f->period == 0) return theta;
    return theta + remainder(atan2(direction.y, direction.x) - f->long_axis - theta, f->period);
}

static double turn_to_goal(const follower *f, double theta) {
    return f->goal.any_heading ? 0 : remainder(f->goal.pose.theta - theta, TAU);
}

static double greed_of(const follower *f) {
    return f->aim->room > 0 ? GREED_WITH_ROOM : GREED;
}

static double key_of(const follower *f, double cost, double estimate, double theta) {
    /* Where time counts, a turn on the way is nearly free. */
    double turn = f->aim->problem->costs.minimize_time ? 0 : f->aim->turn;
    return cost + greed_of(f) * estimate + turn * fabs(turn_to_goal(f, theta));
}

/* Where a step may not both move and turn, the robot turns first. */
static rvg_pose after_spin(const follower *f, rvg_pose from, rvg_pose to) {
    return f->aim->problem->turn_on_spot ? pose_at(position(from), to.theta) : from;
}

/* Infinite if it is blocked or forbidden. */
static double link_cost(const follower *f, rvg_pose from, rvg_pose to) {
    rvg_pose turned = after_spin(f, from, to);
    step spin = linear_step(from, turned), motion = linear_step(turned, to);
    const rvg_scene *scene = &f->aim->problem->scene;
    if (spin.turn != 0 && !step_is_clear(scene, &spin, FOR_PLANNING)) return INFINITY;
    if (!step_is_clear(scene, &motion, FOR_PLANNING)) return INFINITY;
    return f->aim->turn * fabs(spin.turn) + step_objective(f->aim, &motion);
}

static vec toward(const follower *f, vec from, vec to) {
    vec move = minus(to, from);
    return times(move, lesser(1, f->stride / norm(move)));
}

static rvg_pose move_on(const follower *f, const follow_node *node) {
    vec at = position(node->pose), move = times(node->downhill, f->stride);
    if (f->aim->rules && distance(at, node->run.bend) > f->stride)
        move = toward(f, at, node->run.bend);
    const rvg_scene *scene = &f->aim->problem->scene;
    double turn = aligned_heading(f, node->pose.theta, move) - node->pose.theta;
    double reach = scene->robot->radius + f->aim->room + f->stride;
    if (turn != 0 && scene_disc_is_clear(scene, plus(at, move), reach)) turn = 0;
    return pose_at(plus(at, move), node->pose.theta + clamp(turn, -MOST_TURN, MOST_TURN));
}

/* Zero if no one-way zone is near. */
static vec across_one_way(const follower *f, vec at) {
    zone_search near = zones_near(f->aim->problem->rules.zones, box_grown((box){at, at}, f->stride),
                                  f->aim->rules & RULE_ONE_WAY);
    for (const zone *z; (z = next_zone(&near));)
        if (zone_holds(z, at) || !disc_is_clear(zone_edges(z), at, f->stride))
            return left_of(z->direction);
    return (vec){0, 0};
}

static rvg_pose move_end(const follower *f, const follow_node *node, int move) {
    vec at = position(node->pose), direction;
    double theta = node->pose.theta;
    if (move == MOVE_ON) return move_on(f, node);
    if (move == MOVE_TO_BEND) return pose_at(plus(at, toward(f, at, node->run.bend)), theta);
    if (move == MOVE_ONTO_WAY) return pose_at(node->run.start, theta);
    if (move < MOVE_ALIGN) return pose_at(at, theta + (move == MOVE_SPIN ? 1 : -1) * SPIN_TURN);
    if (move == MOVE_ALIGN) return pose_at(at, aligned_heading(f, theta, node->downhill));
    if (move < MOVE_AXIS)
        direction = times(across_one_way(f, at), move == MOVE_ACROSS ? 1 : -1);
    else if (move < MOVE_FAN)
        direction = rotation(theta + f->long_axis + (move - MOVE_AXIS) * PI / 2);
    else
        direction = rotate(node->downhill, rotation((move - MOVE_FAN) * TAU / FAN));
    return pose_at(plus(at, times(direction, f->stride)), theta);
}

/* Its key is what the guide's slope promises. */
static rvg_status list_move(follower *f, uint32_t id, int move) {
    const follow_node *node = &f->nodes.at[id];
    step motion = linear_step(node->pose, move_end(f, node, move));
    if (motion.length == 0 && motion.turn == 0) return RVG_OK;
    double turning = f->aim->turn * fabs(motion.turn), moving = node->run.rate * motion.length;
    bool at_once = f->aim->problem->costs.minimize_time && !f->aim->problem->turn_on_spot;
    double cost = node->cost + (at_once ? greater(moving, turning) : moving + turning);
    double estimate = node->estimate - node->run.rate * dot(motion.move, node->downhill);
    if (move == MOVE_ON) estimate = node->estimate - moving;
    TRY_MEMORY(heap_push(&f->open, key_of(f, cost, estimate, motion.to.theta),
                         id * ACTIONS + (uint32_t)move));
    return RVG_OK;
}

static uint32_t *unused_headings(follower *f, vec at) {
    vec in_cells = times(minus(at, position(f->goal.pose)), 1 / (CELL * f->stride));
    return table_entry(&f->cells, cell_key(cell_key(1, llround(in_cells.x)), llround(in_cells.y)));
}

static uint32_t heading_bit(const follower *f, double theta) {
    int64_t bin = f->period == 0 ? 0 : llround(theta * HEADING_BINS / TAU);
    return (uint32_t)1 << (bin & (HEADING_BINS - 1));
}

/* Asks the guide about a new node, and adds it unless it is cut off. *id is then its index. */
static rvg_status add_node(follower *f, follow_node node, uint32_t *id) {
    *id = NO_ID;
    TRY(guide_cost(f->field, position(node.pose), &node.estimate, &node.downhill));
    if (isinf(node.estimate)) return RVG_OK;
    node.run = guide_last_run(f->field);
    TRY_MEMORY(PUSH(f->nodes, node));
    *id = (uint32_t)f->nodes.count - 1;
    return RVG_OK;
}

static rvg_status list_node(follower *f, uint32_t id, int action, double extra) {
    const follow_node *node = &f->nodes.at[id];
    double key = key_of(f, node->cost, node->estimate, node->pose.theta) + extra;
    TRY_MEMORY(heap_push(&f->open, key, id * ACTIONS + (uint32_t)action));
    return RVG_OK;
}

static rvg_status try_move(follower *f, uint32_t parent, int move) {
    const follow_node *from = &f->nodes.at[parent];
    follow_node node = {.pose = move_end(f, from, move), .parent = parent};
    node.is_exempt = (move == MOVE_ONTO_WAY || move == MOVE_ALIGN) && !from->is_exempt;
    uint32_t *unused = unused_headings(f, position(node.pose)), id;
    TRY_MEMORY(unused);
    uint32_t bit = heading_bit(f, node.pose.theta);
    if (!(*unused & bit) && !node.is_exempt) return RVG_OK;
    node.cost = from->cost + link_cost(f, from->pose, node.pose);
    if (isinf(node.cost)) return RVG_OK;
    double crowding = CROWDING * f->stride * __builtin_popcount(~*unused);
    *unused &= ~bit;
    TRY(add_node(f, node, &id));
    return id == NO_ID ? RVG_OK : list_node(f, id, OPEN_NODE, node.is_exempt ? 0 : crowding);
}

static rvg_status trace(const follower *f, uint32_t id, rvg_pose end, route *way) {
    way->count = 0;
    TRY_MEMORY(PUSH(*way, end));
    for (; id != NO_ID; id = f->nodes.at[id].parent) {
        rvg_pose pose = f->nodes.at[id].pose, turned = after_spin(f, pose, LAST(*way));
        TRY_MEMORY(PUSH(*way, turned) && PUSH(*way, pose));
    }
    for (size_t i = 0, k = way->count - 1; i < k; i++, k--) {
        rvg_pose pose = way->at[i];
        way->at[i] = way->at[k];
        way->at[k] = pose;
    }
    route_tidy(way);
    return RVG_OK;
}

/* Writes the route if the goal can be reached at once, or by a move and then a spin. */
static rvg_status try_goal(follower *f, uint32_t id, route *way) {
    rvg_pose pose = f->nodes.at[id].pose, unturned = pose_at(position(f->goal.pose), pose.theta);
    rvg_pose end = pose_at(position(unturned), pose.theta + turn_to_goal(f, pose.theta));
    double reach = GOAL_REACH * f->stride, expected = greed_of(f) * f->nodes.at[id].estimate;
    if (distance(position(pose), position(end)) > reach) return RVG_OK;
    /* Straight on may lead through a dear zone that the guide goes round. */
    expected += f->aim->turn * fabs(end.theta - pose.theta) + f->nodes.at[id].run.rate * reach;
    if (f->nodes.at[id].estimate < f->nodes.at[id].run.rate * f->stride) expected = INFINITY;
    if (link_cost(f, pose, end) < expected) return trace(f, id, end, way);
    if (!(link_cost(f, pose, unturned) + link_cost(f, unturned, end) < expected)) return RVG_OK;
    TRY(trace(f, id, unturned, way));
    TRY_MEMORY(PUSH(*way, end));
    return RVG_OK;
}

static rvg_status act(follower *f, uint32_t id, int action, route *way) {
    if (action >= MOVE_ON) return try_move(f, id, action);
    if (action == OPEN_FULLY) {
        for (int move = MOVE_ON + 1; move < ACTIONS; move++) TRY(list_move(f, id, move));
        return RVG_OK;
    }
    if (f->nodes.at[id].estimate < f->nodes.at[f->nearest].estimate) f->nearest = id;
    TRY(try_goal(f, id, way));
    TRY(list_move(f, id, MOVE_ON));
    return list_node(f, id, OPEN_FULLY, 0);
}

rvg_status follow_advance(follower *f, size_t patience, size_t *moves, route *way) {
    way->count = 0;
    for (size_t waited = 0; way->count == 0; waited++) {
        if (f->open.count == 0) return RVG_NO_PATH;
        if (waited == patience) return RVG_GAVE_UP;
        if (++*moves % CANCEL_INTERVAL == 0) TRY(cancel_status(f->aim->problem->cancel));
        uint32_t item = heap_pop(&f->open).item, nearest = f->nearest;
        TRY(act(f, item / ACTIONS, (int)(item % ACTIONS), way));
        if (f->nearest != nearest) waited = 0;
    }
    return RVG_OK;
}

rvg_status follow_begin(follower *f, guide *field, rvg_goal from, rvg_goal to, int refinement) {
    f->field = field;
    f->aim = field->front.grid.aim;
    f->goal = to;
    const rvg_scene *scene = &f->aim->problem->scene;
    f->stride = ldexp(STRIDE * field->front.grid.cell, -refinement);
    find_long_axis(f, scene->robot);
    f->nodes.count = f->open.count = f->nearest = 0;
    table_clear(&f->cells);
    for (int k = 0; k < (from.any_heading && f->period > 0 ? START_HEADINGS : 1); k++) {
        rvg_pose pose = pose_at(position(from.pose), from.pose.theta + k * TAU / START_HEADINGS);
        if (k > 0 && pose_status(scene, pose, FOR_POSES) != RVG_OK) continue;
        uint32_t id;
        TRY(add_node(f, (follow_node){.pose = pose, .parent = NO_ID}, &id));
        if (id != NO_ID) TRY(list_node(f, id, OPEN_NODE, 0));
    }
    return RVG_OK;
}

rvg_status follow_add_path(follower *f, uint32_t from, const rvg_path *path, bool commits) {
    uint32_t first = (uint32_t)f->nodes.count;
    double dearest = 1, excess = 0; /* the guide's rate, and the cost beyond that */
    for (size_t i = 1; i < path->count && from != NO_ID; i++) {
        const follow_node *last = &f->nodes.at[from];
        double theta = last->pose.theta + turn_between(path->poses[i - 1], path->poses[i]);
        follow_node node = {.pose = pose_at(position(path->poses[i]), theta), .parent = from};
        node.cost = last->cost + link_cost(f, last->pose, node.pose);
        step motion = linear_step(last->pose, node.pose);
        dearest = greater(dearest, last->run.rate);
        excess += node.cost - last->cost - f->aim->turn * fabs(motion.turn) -
                  greed_of(f) * dearest * motion.length;
        from = NO_ID;
        if (!isinf(node.cost)) TRY(add_node(f, node, &from));
    }
    if (commits && from != NO_ID && excess < f->stride) {
        f->open.count = 0;
        first = f->nearest = from;
    }
    for (uint32_t id = first; id < f->nodes.count; id++) TRY(list_node(f, id, OPEN_NODE, 0));
    return RVG_OK;
}

size_t follower_bytes(const follower *f) {
    return ARRAY_BYTES(f->nodes) + ARRAY_BYTES(f->way_on) + ARRAY_BYTES(f->open) +
           ARRAY_BYTES(f->cells.slots);
}

void follower_free(follower *f) {
    free(f->nodes.at);
    free(f->way_on.at);
    free(f->open.at);
    free(f->cells.slots.at);
}
