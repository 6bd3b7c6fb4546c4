#include "server/api/picture.h"

#include <stdlib.h>
#include <string.h>

#include "server/api/handlers.h"
#include "server/api/scene.h"
#include "server/svg/svg.h"

/* The weight that Accept gives to a type by name; 0 if it is not named. */
static double weight_of(const char *accept, const char *type) {
    const char *named = strcasestr(accept, type);
    if (!named) return 0;
    const char *weight = strcasestr(named, "q=");
    return weight && weight < named + strcspn(named, ",") ? strtod(weight + 2, NULL) : 1;
}

bool picture_is_wanted(const api_call *call) {
    const char *accept = http_header(call->http, "Accept");
    return accept && weight_of(accept, SVG_CONTENT_TYPE) > weight_of(accept, "application/json");
}

call_outcome picture_answer(api_call *call, rvg_path path) {
    svg_picture picture = {.title = call->name,
                           .floor = &call->env->floor,
                           .path = path,
                           .extra = call->asked.obstacles};
    if (call->robot) picture.footprint = call->robot->footprint;
    svg_draw(http_respond(call->http, 200, SVG_CONTENT_TYPE), &picture);
    http_add_header(call->http, "Content-Security-Policy", "default-src 'none'");
    return CALL_ANSWERED;
}

call_outcome handle_map_picture(api_call *call) {
    return scene_find_environment(call) ? picture_answer(call, (rvg_path){0}) : CALL_REFUSED;
}
