/* An environment's file. One that is accepted must be fit to be PUT again, and to be drawn. */
#include <string.h>

#include "server/environment/environment.h"
#include "server/svg/svg.h"
#include "tests/fuzz/fuzz.h"

/* As a PUT does, to warn of places where a robot does not fit. A pose that is free on the robot's
 * map is a valid path too, whatever its drive, limits and other zones. */
static void try_places(const environment *env, const environment_robot *robot) {
    rvg_trip trip = rvg_default_trip(robot->map, robot->model);
    trip.rules = (rvg_rules){robot->drive, robot->limits, robot->zones};
    trip.costs = options_costs(&robot->defaults, robot->model);
    for (size_t i = 0; i < env->floor.place_count; i++) {
        const place *spot = &env->floor.places[i];
        rvg_pose found;
        if (rvg_find_free_pose(&trip.scene, spot->pose, !spot->has_theta, 0, (rvg_cancel){0},
                               &found) != RVG_OK)
            continue;
        require(rvg_check_pose(&trip.scene, found) == RVG_OK);
        rvg_verdict verdict;
        rvg_status status = rvg_validate(&trip, &found, 1, 0, &verdict);
        bool has_no_cost = trip.costs.alpha == 0 && trip.costs.beta == 0; /* a request adds beta */
        require(has_no_cost || (status == RVG_OK && verdict.reason != RVG_REASON_COLLISION));
    }
}

static void draw(const environment *env) {
    buffer picture = {0};
    require(svg_draw(&picture, &(svg_picture){.floor = &env->floor}) && !picture.failed);
    buffer_free(&picture);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    const limits allowed = DEFAULT_LIMITS;
    problem why = {0};
    environment *env = environment_parse(data, size, &allowed, &why);
    if (!env) {
        require_refusal(&why);
        return 0;
    }
    environment *again = environment_parse_next(env, env->text.data, env->text.size, &allowed,
                                                (rvg_cancel){0}, &why);
    require(again && strcmp(again->revision.text, env->revision.text) == 0);
    for (size_t i = 0; i < env->robot_count; i++) {
        require(again->robots[i].map == env->robots[i].map);
        try_places(env, &env->robots[i]);
    }
    draw(env);
    environment_release(again);
    environment_release(env);
    return 0;
}
