#include "server/api/picture.h"

#include <stdlib.h>
#include <string.h>

#include "server/api/handlers.h"
#include "server/api/scene.h"
#include "server/svg/svg.h"

#define SPACE " \t"

/* The q of one media range of Accept, which has `size` bytes. */
static double range_weight(const char *range, size_t size) {
    for (const char *at = range; (at = memchr(at, ';', size - (size_t)(at - range)));) {
        at += 1 + strspn(at + 1, SPACE);
        if (strncasecmp(at, "q=", 2) == 0) return strtod(at + 2, NULL);
    }
    return 1;
}

/* How well Accept likes a type. As in RFC 9110, the range that names it most exactly decides. */
typedef struct {
    double weight;
    int exactness; /* 3 by its name, 2 by its kind, 1 as anything, and 0 not at all */
} preference;

static preference preference_for(const char *accept, const char *type, const char *kind) {
    const char *const ranges[] = {"*/*", kind, type};
    preference best = {0};
    for (const char *range = accept; *range; range += strcspn(range, ",")) {
        range += strspn(range, "," SPACE);
        size_t name_size = strcspn(range, ",;" SPACE);
        for (int i = best.exactness; i < 3; i++)
            if (strlen(ranges[i]) == name_size && strncasecmp(range, ranges[i], name_size) == 0)
                best = (preference){range_weight(range, strcspn(range, ",")), i + 1};
    }
    return best;
}

bool picture_is_wanted(const api_call *call) {
    const char *accept = http_header(call->http, "Accept");
    if (!accept) return false;
    preference svg = preference_for(accept, SVG_CONTENT_TYPE, "image/*");
    preference json = preference_for(accept, "application/json", "application/*");
    /* A client that names neither SVG nor images cannot be expecting a picture. */
    if (svg.exactness < 2 || svg.weight <= 0) return false;
    return svg.weight > json.weight ||
           (svg.weight == json.weight && svg.exactness == 3 && json.exactness < 3);
}

call_outcome picture_answer(api_call *call, const rvg_trajectory *trajectory) {
    svg_picture picture = {.title = call->name,
                           .floor = &call->env->floor,
                           .cancel = call_cancel(call),
                           .trajectory = trajectory,
                           .extra = call->asked.obstacles,
                           .extra_zones = call->asked.zones};
    if (trajectory)
        picture.robot = (svg_robot){call->robot->name, call->robot->footprint,
                                    rvg_robot_radius(call->model), call->robot->drive.type};
    if (!svg_draw(http_respond(call->http, 200, SVG_CONTENT_TYPE), &picture))
        return call_fail(call, RVG_CANCELLED);
    http_add_header(call->http, "Content-Security-Policy", "default-src 'none'");
    return CALL_ANSWERED;
}

call_outcome handle_map_picture(api_call *call) {
    return scene_find_environment(call) ? picture_answer(call, NULL) : CALL_REFUSED;
}
