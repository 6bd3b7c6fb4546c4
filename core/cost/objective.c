#include "core/cost/objective.h"

#include "core/geometry/robot.h"

/* Where alpha is 0, length still breaks ties: a radian counts as at most this many radii. */
#define HEAVIEST_TURN 1000

objective objective_of(const planning_problem *problem) {
    const rvg_costs *costs = &problem->costs;
    bool slides = problem->rules.drive.type == RVG_HOLONOMIC;
    return (objective){
        .problem = problem,
        .reverse = slides ? 1 : costs->reverse_factor,
        .turn = lesser(costs->beta / costs->alpha, HEAVIEST_TURN * problem->scene.robot->radius),
        .cusp = slides ? 0 : costs->cusp_length,
        .least = 1,
        .is_uniform = true};
}

double step_objective(const objective *aim, const step *motion) {
    double rate = aim->reverse != 1 && step_travel(motion).x < 0 ? aim->reverse : 1;
    return rate * motion->length + aim->turn * fabs(motion->turn);
}
