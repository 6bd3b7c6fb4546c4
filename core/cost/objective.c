#include "core/cost/objective.h"

#include "core/cost/clearance.h"
#include "core/zones/overlap.h"
#include "core/zones/track.h"

/* Where alpha is 0, length still breaks ties: a radian counts as at most this many radii. */
#define HEAVIEST_TURN 1000
/* Of two ways that take about as long, the one that is driven forward is taken. */
#define REVERSE_TIE_BREAK 1.02
/* Gaps and speed limits are sampled each time the robot has moved by its radius, so that no wall
 * slips between two samples, but no more often than this in one step. */
#define MOST_SAMPLES 256
/* In radii. A wider preferred gap counts as this, or each pose would have to read the whole map. */
#define MOST_ROOM 16

static void weigh_by_cost(objective *aim) {
    const planning_problem *problem = aim->problem;
    const rvg_costs *costs = &problem->costs;
    aim->reverse = costs->reverse_factor;
    aim->turn = lesser(costs->beta / costs->alpha, HEAVIEST_TURN * problem->scene.robot->radius);
    aim->cusp = costs->cusp_length;
    aim->least = zones_least_factor(problem->rules.zones);
    aim->rules = zones_rules(problem->rules.zones) & (RULE_COST | RULE_ONE_WAY);
}

static void weigh_by_time(objective *aim) {
    const rvg_limits *limits = &aim->problem->rules.limits;
    aim->reverse = limits->reverse_speed > 0 ? limits->speed / limits->reverse_speed : 1;
    aim->reverse *= REVERSE_TIE_BREAK;
    aim->turn = limits->speed / limits->turn_rate;
    if (limits->acceleration > 0) aim->stop = limits->speed * limits->speed / limits->acceleration;
    /* At full speed the tightest bend has the radius `stop`. A tighter one is counted as if it were
     * that long, which is near to what braking for it loses. */
    if (!is_holonomic(aim->problem)) aim->turn = greater(aim->turn, aim->stop);
    /* A cusp loses half a stop from each gear's speed, and never counts less than cusp_length. */
    aim->cusp = greater(aim->stop * (1 + 1 / aim->reverse) / 2, aim->problem->costs.cusp_length);
    aim->least = is_holonomic(aim->problem) ? 1 : lesser(1, aim->reverse);
    aim->rules = zones_rules(aim->problem->rules.zones) & (RULE_SPEED | RULE_ONE_WAY);
}

objective objective_of(const planning_problem *problem) {
    objective aim = {.problem = problem};
    if (problem->costs.minimize_time)
        weigh_by_time(&aim);
    else
        weigh_by_cost(&aim);
    if (is_holonomic(problem)) {
        aim.reverse = 1;
        aim.cusp = 0;
    }
    aim.room = clamp(problem->costs.preferred_clearance - problem->scene.robot->clearance, 0,
                     MOST_ROOM * problem->scene.robot->radius);
    aim.is_uniform = aim.rules == 0 && aim.room == 0 && !problem->costs.minimize_time;
    return aim;
}

const zone *step_forbidden(const objective *aim, const step *motion) {
    if (!(aim->rules & RULE_ONE_WAY)) return NULL;
    /* Stricter than the last check, which allows a whole touch. */
    double tolerance = aim->problem->scene.robot->touch / 2;
    return one_way_broken(aim->problem->rules.zones, motion, tolerance, NULL);
}

static int sample_count(const objective *aim, const step *motion) {
    double sweep = motion->length / aim->problem->scene.robot->radius + fabs(motion->turn);
    return (int)clamp(ceil(sweep), 1, MOST_SAMPLES);
}

static double mean_tightness(const objective *aim, const step *motion) {
    if (aim->room == 0 || motion->length == 0) return 1;
    int samples = sample_count(aim, motion);
    double sum = 0;
    for (int i = 0; i < samples; i++) {
        rvg_pose pose = step_pose(motion, (i + 0.5) / samples);
        sum += tightness_factor(aim, wall_gap(&aim->problem->scene, pose, aim->room));
    }
    return sum / samples;
}

/* The robot moves and turns at once, so the slowest of its limits sets the pace. A part of the step
 * that so much as touches a speed zone is slow throughout, and each entry costs the braking. */
static double time_taken(const objective *aim, const step *motion, double rate) {
    const rvg_zones *zones = aim->problem->rules.zones;
    const rvg_robot *robot = aim->problem->scene.robot;
    double taken = greater(rate * motion->length, aim->turn * fabs(motion->turn));
    if (!(aim->rules & RULE_SPEED) || isinf(speed_limit_on(zones, robot, motion))) return taken;
    int parts = sample_count(aim, motion);
    double sum = 0, before = slowness_factor(aim, speed_limit_at(zones, robot, motion->from));
    for (int i = 0; i < parts; i++) {
        step part =
            step_between(aim->problem->rules.drive.type, step_pose(motion, (double)i / parts),
                         step_pose(motion, (i + 1.0) / parts));
        double limit = speed_limit_on(zones, robot, &part), slowness = slowness_factor(aim, limit);
        double drop = greater(0, 1 / before - 1 / slowness);
        sum += greater(taken / parts, isinf(limit) ? 0 : part.length * slowness) +
               aim->stop * drop * drop * before;
        before = slowness;
    }
    return sum;
}

double step_objective(const objective *aim, const step *motion) {
    if (step_forbidden(aim, motion)) return INFINITY;
    double rate = aim->reverse != 1 && step_travel(motion).x < 0 ? aim->reverse : 1;
    if (aim->problem->costs.minimize_time)
        return time_taken(aim, motion, rate) * mean_tightness(aim, motion);
    double length = weighted_length(aim->problem->rules.zones, motion);
    return rate * length * mean_tightness(aim, motion) + aim->turn * fabs(motion->turn);
}
