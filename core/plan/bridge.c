#include "core/plan/bridge.h"

#include "core/base/status.h"
#include "core/collision/motion.h"

/* In radii: a first bridge ends this far on, where all of the robot is past what stopped it. */
#define FIRST_SPAN 3
/* Headings that are tried at the far end. */
#define LANDING_HEADINGS 8

rvg_status plan_without_rules(const rvg_graph *graph, rvg_workspace *workspace,
                              const objective *aim, leg ends, bool refine, rvg_path *path) {
    planning_problem plain = *aim->problem;
    plain.rules.zones = NULL;
    plain.costs.preferred_clearance = 0;
    plain.refine = refine;
    if (plain.costs.minimize_time) plain.costs = (rvg_costs){.alpha = 1, .beta = aim->turn};
    rvg_timing ignored = {0};
    return plan_leg(graph, workspace, &plain, ends, path, &ignored);
}

static bool find_free_heading(const follower *search, vec at, vec direction, rvg_pose *pose) {
    double aligned = aligned_heading(search, 0, direction);
    for (int k = 0; k < LANDING_HEADINGS; k++) {
        *pose = pose_at(at, wrap_angle(aligned + k * TAU / LANDING_HEADINGS));
        if (pose_status(&search->aim->problem->scene, *pose, FOR_POSES) == RVG_OK) return true;
    }
    return false;
}

/* The first place on the guide's way, at least `length` on, where the robot fits; or the goal. */
static rvg_status find_landing(follower *search, double length, rvg_goal *landing) {
    *landing = search->goal;
    double cost, walked = 0;
    TRY(guide_cost(search->field, position(search->nodes.at[search->nearest].pose), &cost, NULL));
    if (isinf(cost)) return RVG_OK;
    TRY(guide_last_way(search->field, &search->way_on));
    const vec *at = search->way_on.at;
    for (size_t i = 1; i < search->way_on.count; i++) {
        walked += distance(at[i - 1], at[i]);
        if (walked < length) continue;
        if (distance(at[i], position(search->goal.pose)) < length / 2) break;
        rvg_pose pose;
        if (!find_free_heading(search, at[i], minus(at[i], at[i - 1]), &pose)) continue;
        *landing = (rvg_goal){pose, .any_heading = true};
        break;
    }
    return RVG_OK;
}

rvg_status add_bridge(const rvg_graph *graph, rvg_workspace *workspace, follower *search,
                      int attempt, bool commits) {
    double first = FIRST_SPAN * search->aim->problem->scene.robot->radius;
    double length = ldexp(first, attempt);
    leg ends = {0};
    TRY(find_landing(search, length, &ends.to));
    /* The robot may have had to turn some way back. */
    const follow_node *nodes = search->nodes.at;
    vec stuck = position(nodes[search->nearest].pose);
    uint32_t from = search->nearest;
    while (nodes[from].parent != NO_ID &&
           distance(position(nodes[from].pose), stuck) < length - first / 2)
        from = nodes[from].parent;
    ends.from.pose = nodes[from].pose;
    rvg_path path;
    TRY(plan_without_rules(graph, workspace, search->aim, ends, false, &path));
    rvg_status status = follow_add_path(search, from, &path, commits);
    rvg_path_free(&path);
    return status;
}
