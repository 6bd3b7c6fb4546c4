#include "core/refine/subdivide.h"

#include "core/base/status.h"

/* Radians. In a step that turns further, a track can near a wall twice, and constraints miss one.
 */
#define MAX_TURN 0.65

/* Radii. A robot takes about this far to round a corner. */
#define END_PART 0.8

/* Radii of cost. A contact that promises less does not earn a pose. */
#define LEAST_GAIN 0.01

/* These write the fractions at which to split a step of that many radii, and return their count. */

static int split_by_length(split_rule rule, double length, double *fractions) {
    if (rule == SPLIT_NEAR_ENDS && length >= 3 * END_PART) {
        fractions[0] = END_PART / length;
        fractions[1] = 1 - END_PART / length;
        return 2;
    }
    fractions[0] = 0.5;
    return rule != SPLIT_TURNS && length > 1;
}

/* The gain of a new pose is estimated as the constraint's multiplier times its distance from the
 * nearer end. *next is the first constraint of this step, and is moved past its last. */
static int split_at_contact(const splitting *how, size_t index, size_t *next, double length,
                            double *fractions) {
    double most = LEAST_GAIN;
    for (; *next < how->solved->count && how->solved->at[*next].step == index; ++*next) {
        const constraint *c = &how->solved->at[*next];
        double gain = c->multiplier * lesser(lesser(c->t, 1 - c->t) * length, 1);
        if (gain <= most || c->slack > how->max_slack) continue;
        most = gain;
        fractions[0] = c->t;
    }
    return most > LEAST_GAIN;
}

static rvg_status add_step(const refinement *task, route *out, rvg_pose to) {
    rvg_pose from = LAST(*out);
    int parts = task->turn_on_spot ? 1 : (int)(fabs(to.theta - from.theta) / MAX_TURN) + 1;
    for (int part = 1; part < parts; part++)
        TRY_MEMORY(PUSH(*out, pose_between(from, to, (double)part / parts)));
    TRY_MEMORY(PUSH(*out, to));
    return RVG_OK;
}

rvg_status subdivide_route(const refinement *task, route *way, route *scratch,
                           const splitting *how) {
    scratch->count = 0;
    TRY_MEMORY(PUSH(*scratch, way->at[0]));
    for (size_t i = 0, next = 0; i + 1 < way->count; i++) {
        rvg_pose from = way->at[i], to = way->at[i + 1];
        double fractions[2] = {0},
               length = distance(position(from), position(to)) / task->scene->robot->radius;
        int count = how->rule == SPLIT_AT_CONTACT
                        ? split_at_contact(how, i, &next, length, fractions)
                        : split_by_length(how->rule, length, fractions);
        for (int k = 0; k < count; k++)
            TRY(add_step(task, scratch, pose_between(from, to, fractions[k])));
        TRY(add_step(task, scratch, to));
    }
    TRY_MEMORY(route_copy(way, scratch));
    return RVG_OK;
}
