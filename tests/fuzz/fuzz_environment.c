/* An environment's file. One that is accepted must be fit to be PUT again. */
#include <string.h>

#include "server/environment/environment.h"
#include "tests/fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    const limits allowed = DEFAULT_LIMITS;
    problem why = {0};
    environment *env = environment_parse(data, size, &allowed, &why);
    if (!env) {
        require_refusal(&why);
        return 0;
    }
    environment *again = environment_parse(env->text.data, env->text.size, &allowed, &why);
    require(again && strcmp(again->revision.text, env->revision.text) == 0);
    /* As a PUT does, to warn of places where a robot does not fit. */
    for (size_t i = 0; i < env->robot_count; i++)
        for (size_t j = 0; j < env->floor.place_count; j++) {
            rvg_scene scene = {env->map, NULL, env->robots[i].model};
            const place *spot = &env->floor.places[j];
            rvg_pose found;
            if (rvg_find_free_pose(&scene, spot->pose, !spot->has_theta, 0, (rvg_cancel){0},
                                   &found) == RVG_OK)
                require(rvg_check_pose(&scene, found) == RVG_OK);
        }
    environment_release(again);
    environment_release(env);
    return 0;
}
