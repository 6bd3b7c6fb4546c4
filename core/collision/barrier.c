/* Take a disc that fits inside the robot. Its centre cannot pass between two walls that are closer
 * than its diameter, so such walls link up into fences. A closed fence separates two points if it
 * crosses the segment between them an odd number of times. Union-find detects that: each wall keeps
 * the parity of crossings on the way to its set's root, and a link within one set closes a loop. */
#include "core/collision/barrier.h"

#include "core/base/status.h"
#include "core/collision/motion.h"

/* In touch depths. The disc shrinks by this, so that a gap which the robot just touches stays open.
 */
#define TOUCH_ALLOWANCE 4

typedef struct {
    uint32_t parent;
    bool odd;
} parity_node;

typedef struct {
    vec from, to;
    double width;
    const wall_index *indices[2];
    uint32_t first_id[2];
    parity_node *sets;
    size_t pairs; /* of walls compared so far */
} fences;

static parity_node root_of(parity_node *sets, uint32_t i) {
    bool odd = false;
    while (sets[i].parent != i) {
        parity_node up = sets[sets[i].parent];
        sets[i] = (parity_node){up.parent, sets[i].odd ^ up.odd};
        odd ^= sets[i].odd;
        i = up.parent;
    }
    return (parity_node){i, odd};
}

static bool crosses_line(const fences *f, vec a, vec b) {
    vec line = minus(f->to, f->from);
    a = minus(a, f->from);
    b = minus(b, f->from);
    double a_side = cross(line, a), b_side = cross(line, b);
    if ((a_side > 0) == (b_side > 0)) return false;
    double along = dot(line, between(a, b, a_side / (a_side - b_side)));
    return along > 0 && along < dot(line, line);
}

static void nearest_points(const wall *v, const wall *w, vec *on_v, vec *on_w) {
    double a = dot(w->normal, minus(v->a, w->a)), b = dot(w->normal, minus(v->b, w->a));
    vec tries[] = {v->a, v->b, between(v->a, v->b, nearest_fraction(w->a, v->a, v->b)),
                   between(v->a, v->b, nearest_fraction(w->b, v->a, v->b)),
                   a * b < 0 ? between(v->a, v->b, a / (a - b)) : v->a};
    double least = INFINITY;
    for (int i = 0; i < 5; i++) {
        vec gap = from_segment(tries[i], w->a, w->b);
        if (dot(gap, gap) >= least) continue;
        least = dot(gap, gap);
        *on_v = tries[i];
        *on_w = minus(tries[i], gap);
    }
}

/* Joins a wall to the earlier ones near it. True if that closes a fence between the points. */
static bool closes_fence(fences *f, const wall *v, uint32_t id, int other) {
    strip near = strip_along(f->indices[other], v->a, v->b, f->width);
    for (const wall *w; (w = strip_next_wall(&near));) {
        uint32_t other_id = f->first_id[other] + (uint32_t)(w - f->indices[other]->walls);
        f->pairs++;
        if (other_id >= id) break;
        vec on_v = v->a, on_w = w->a;
        nearest_points(v, w, &on_v, &on_w);
        if (distance(on_v, on_w) >= f->width) continue;
        parity_node mine = root_of(f->sets, id), theirs = root_of(f->sets, other_id);
        bool odd = mine.odd ^ theirs.odd ^ crosses_line(f, v->a, on_v) ^
                   crosses_line(f, on_v, on_w) ^ crosses_line(f, on_w, w->a);
        if (mine.parent != theirs.parent)
            f->sets[mine.parent] = (parity_node){theirs.parent, odd};
        else if (odd)
            return true;
    }
    return false;
}

rvg_status find_barrier(const rvg_scene *scene, rvg_pose start, rvg_goal goal, rvg_cancel cancel) {
    const rvg_robot *robot = scene->robot;
    vec centre = goal.any_heading ? (vec){0, 0} : robot->inner;
    double radius = robot_depth(robot, centre) + robot->clearance - TOUCH_ALLOWANCE * robot->touch;
    if (radius <= 0) return RVG_OK;
    fences f = {
        .from = plus(position(start), rotate(centre, rotation(start.theta))),
        .to = plus(position(goal.pose), rotate(centre, rotation(goal.pose.theta))),
        .width = 2 * radius,
        .indices = {wall_set(scene, 0), wall_set_count(scene) > 1 ? wall_set(scene, 1) : NULL},
        .first_id = {0, (uint32_t)scene->map->index.wall_count}};
    uint32_t count = f.first_id[1] + (scene->extra ? (uint32_t)f.indices[1]->wall_count : 0);
    TRY_MEMORY(f.sets = allocate(count, sizeof(parity_node)));
    rvg_status status = RVG_OK;
    size_t next_poll = 0;
    for (uint32_t id = 0; id < count && status == RVG_OK; id++) {
        int own = scene->extra && id >= f.first_id[1];
        const wall *w = &f.indices[own]->walls[id - f.first_id[own]];
        f.sets[id].parent = id;
        if (closes_fence(&f, w, id, 0) || (own && closes_fence(&f, w, id, 1)))
            status = RVG_UNREACHABLE;
        else if (f.pairs >= next_poll) {
            next_poll = f.pairs + POLL_INTERVAL;
            status = cancel_status(cancel);
        }
    }
    free(f.sets);
    return status;
}
