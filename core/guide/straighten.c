#include "core/guide/straighten.h"

#include "core/base/status.h"
#include "core/collision/motion.h"

/* In radii. Where turning is free a radian still counts this much, so that no route wobbles. */
#define LEAST_TURN 0.01
/* Objectives that differ by less than this share are the same but for rounding. */
#define SAME_COST 1e-9
/* Gaps and limits are only sampled, so there a shortcut may seem this much dearer and not be. */
#define SAMPLING_ERROR 0.003

static double cost_between(const objective *aim, rvg_pose from, rvg_pose to) {
    step motion = linear_step(from, to);
    return step_objective(aim, &motion);
}

/* Whether going by way of `middle` is free, and costs at most that. */
static bool improves(const objective *aim, rvg_pose from, rvg_pose middle, rvg_pose to,
                     double most) {
    step parts[] = {linear_step(from, middle), linear_step(middle, to)};
    bool is_sampled = aim->room > 0 || (aim->rules & RULE_SPEED);
    most *= 1 + (is_sampled ? SAMPLING_ERROR : SAME_COST);
    for (int i = 0; i < 2; i++)
        if ((parts[i].length > 0 || parts[i].turn != 0) &&
            !step_is_clear(&aim->problem->scene, &parts[i], FOR_PLANNING))
            return false;
    return step_objective(aim, &parts[0]) + step_objective(aim, &parts[1]) <= most;
}

/* Finds the one pose, perhaps the first itself, through which a shortcut goes. */
static bool find_shortcut(const straightener *work, const objective *aim, const route *way,
                          size_t first, size_t last, rvg_pose *middle) {
    rvg_pose from = way->at[first], to = way->at[last];
    double most = work->costs.at[last] - work->costs.at[first];
    rvg_pose tries[] = {from, pose_at(position(from), to.theta), pose_at(position(to), from.theta)};
    bool on_spot = aim->problem->turn_on_spot && from.theta != to.theta;
    for (int i = on_spot; i < (on_spot ? 3 : 1); i++) {
        if (!improves(aim, from, tries[i], to, most)) continue;
        *middle = tries[i];
        return true;
    }
    return false;
}

static rvg_status add_up(straightener *work, const objective *aim, const route *way) {
    TRY_MEMORY(RESIZE(work->costs, way->count));
    work->costs.at[0] = 0;
    for (size_t i = 1; i < way->count; i++)
        work->costs.at[i] = work->costs.at[i - 1] + cost_between(aim, way->at[i - 1], way->at[i]);
    return RVG_OK;
}

/* From each pose that it keeps it reaches twice as far until that fails, and then bisects. */
static rvg_status take_shortcuts(straightener *work, const objective *aim, route *way) {
    TRY(add_up(work, aim, way));
    work->kept.count = 0;
    TRY_MEMORY(PUSH(work->kept, way->at[0]));
    for (size_t first = 0, end = way->count; first + 1 < end;) {
        TRY(cancel_status(aim->problem->cancel));
        size_t good = first + 1, bad = end;
        rvg_pose middle = way->at[first];
        while (good + 1 < bad) {
            size_t far = first + 2 * (good - first);
            size_t last = bad < end ? (good + bad) / 2 : far < end ? far : end - 1;
            *(find_shortcut(work, aim, way, first, last, &middle) ? &good : &bad) = last;
        }
        TRY_MEMORY(PUSH(work->kept, middle) && PUSH(work->kept, way->at[good]));
        first = good;
    }
    route_tidy(&work->kept);
    TRY_MEMORY(route_copy(way, &work->kept));
    return RVG_OK;
}

/* Where the robot turns one way and then back, it turns less if it can. */
static void calm_headings(const objective *aim, route *way) {
    for (size_t i = 1; i + 1 < way->count; i++) {
        rvg_pose from = way->at[i - 1], *pose = &way->at[i], to = way->at[i + 1];
        double theta =
            clamp(pose->theta, lesser(from.theta, to.theta), greater(from.theta, to.theta));
        if (theta == pose->theta) continue;
        double most = cost_between(aim, from, *pose) + cost_between(aim, *pose, to);
        if (improves(aim, from, pose_at(position(*pose), theta), to, most)) pose->theta = theta;
    }
}

rvg_status straighten_route(straightener *work, const objective *aim, route *way, double *cost) {
    objective steady = *aim;
    steady.turn = greater(aim->turn, LEAST_TURN * aim->problem->scene.robot->radius);
    TRY(take_shortcuts(work, &steady, way));
    if (!aim->problem->turn_on_spot) calm_headings(&steady, way);
    if (!aim->problem->refine) TRY(take_shortcuts(work, &steady, way));
    TRY(add_up(work, aim, way));
    *cost = LAST(work->costs);
    return RVG_OK;
}
