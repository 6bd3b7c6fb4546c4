#include "server/api/journey.h"

#include <math.h>
#include <stdio.h>

#include "server/base/log.h"
#include "server/input/spelling.h"

static const struct {
    const char *field, *list;
    problem_code in_collision, outside;
} roles[] = {
    [STOP_START] = {"start", "starts", PROBLEM_START_IN_COLLISION, PROBLEM_START_OUTSIDE_BOUNDARY},
    [STOP_VIA] = {"via", "via", PROBLEM_VIA_IN_COLLISION, PROBLEM_VIA_IN_COLLISION},
    [STOP_GOAL] = {"goal", "goals", PROBLEM_GOAL_IN_COLLISION, PROBLEM_GOAL_OUTSIDE_BOUNDARY},
};

/* More than this many names are not searched for the nearest. */
enum { MOST_SUGGESTIONS = 2000 };

static bool refuse_unknown_place(api_call *call, const char *name, bool suggest) {
    const floor_plan *floor = &call->env->floor;
    spelling search = {.wrong = name};
    for (size_t i = 0; suggest && floor->place_count <= MOST_SUGGESTIONS && i < floor->place_count;
         i++)
        spelling_offer(&search, floor->places[i].name);
    return refuse(&call->why, PROBLEM_UNKNOWN_PLACE, "\"%s\" has no place \"%.100s\"%s", call->name,
                  name, spelling_suggest(&search).text);
}

static bool refuse_pose(api_call *call, stop_role role, const place *stop, double tolerance,
                        rvg_status status) {
    if (status != RVG_IN_COLLISION && status != RVG_OUTSIDE_BOUNDARY) {
        call_fail(call, status);
        return false;
    }
    char where[160], clearance[64] = "", advice[96] = "";
    if (stop->name)
        snprintf(where, sizeof where, "\"%.100s\"", stop->name);
    else
        snprintf(where, sizeof where, "(%.10g, %.10g)", stop->pose.x, stop->pose.y);
    if (call->asked.options.clearance > 0)
        snprintf(clearance, sizeof clearance, ", with its clearance of %g,",
                 call->asked.options.clearance);
    if (tolerance > 0)
        snprintf(advice, sizeof advice, "; no free pose lies within %s_tolerance (%g)",
                 roles[role].field, tolerance);
    else if (role != STOP_VIA)
        snprintf(advice, sizeof advice, "; %s_tolerance lets it move to a free pose",
                 roles[role].field);
    bool outside = status == RVG_OUTSIDE_BOUNDARY;
    return refuse(&call->why, outside ? roles[role].outside : roles[role].in_collision,
                  "at the %s pose %s the robot%s %s%s%s", roles[role].field, where, clearance,
                  outside ? "is not inside the boundary" : "is in collision",
                  stop->has_theta ? "" : " at every heading", advice);
}

static bool settle(api_call *call, stop_role role, const place *asked, bool suggest,
                   free_stop *settled) {
    const place *stop = asked->name ? environment_place(call->env, asked->name) : asked;
    if (!stop) return refuse_unknown_place(call, asked->name, suggest);
    if (role == STOP_START && !stop->has_theta)
        return refuse(&call->why, PROBLEM_INVALID_REQUEST,
                      "the place \"%.100s\" has no theta, which a start needs", stop->name);

    const plan_options *options = &call->asked.options;
    double tolerance = role == STOP_START  ? options->start_tolerance
                       : role == STOP_GOAL ? options->goal_tolerance
                                           : 0;
    rvg_pose *found = &settled->at.pose;
    settled->at.any_heading = !stop->has_theta;
    rvg_status status = rvg_find_free_pose(&call->scene, stop->pose, !stop->has_theta, tolerance,
                                           call_cancel(call), found);
    if (status != RVG_OK) return refuse_pose(call, role, stop, tolerance, status);
    settled->moved = hypot(found->x - stop->pose.x, found->y - stop->pose.y);
    return true;
}

bool journey_settle(api_call *call, stop_role role, const place *stop, ptrdiff_t index,
                    free_stop *settled) {
    /* A matrix reports only the code of a bad start or goal. */
    if (settle(call, role, stop, index < 0 || role == STOP_VIA, settled)) return true;
    if (index < 0)
        snprintf(call->why.pointer, sizeof call->why.pointer, "/%s", roles[role].field);
    else
        snprintf(call->why.pointer, sizeof call->why.pointer, "/%s/%td", roles[role].list, index);
    return false;
}

free_stop *journey_settle_via(api_call *call) {
    const stop_list *via = &call->asked.via;
    free_stop *stops = call_allocate(call, via->count, sizeof *stops);
    for (size_t i = 0; stops && i < via->count; i++) {
        if (call_is_cancelled(call)) {
            call_fail(call, RVG_CANCELLED);
            return NULL;
        }
        if (!journey_settle(call, STOP_VIA, &via->items[i], (ptrdiff_t)i, &stops[i])) return NULL;
    }
    return stops;
}

rvg_query journey_query(api_call *call, rvg_pose start) {
    const request *asked = &call->asked;
    rvg_query query = rvg_default_query();
    query.start = start;
    query.alpha = asked->options.alpha;
    query.beta = asked->options.beta;
    query.refine = asked->options.refine;
    query.turn_on_spot = asked->order != NULL;
    query.extra = asked->extra;
    query.cancel = call_cancel(call);
    return query;
}

rvg_status journey_plan_legs(const api_call *call, rvg_workspace *workspace, rvg_query *query,
                             const free_stop *stops, size_t count, rvg_path *path,
                             rvg_timing *timing) {
    rvg_status status = RVG_OK;
    for (size_t i = 0; i < count && status == RVG_OK; i++) {
        if (call_is_cancelled(call)) return RVG_CANCELLED;
        rvg_path leg = {0};
        rvg_timing taken = {0};
        query->goal = stops[i].at;
        status = rvg_plan(call->ticket.graph, workspace, query, &leg, &taken);
        timing->search_ms += taken.search_ms;
        timing->refine_ms += taken.refine_ms;
        if (status != RVG_OK) break;
        query->start = leg.poses[leg.count - 1];
        status = rvg_path_append(path, &leg);
        rvg_path_free(&leg);
        if (path->count > call->api->allowed->max_path_poses) return RVG_OVER_BUDGET;
    }
    return status;
}

bool journey_is_verdict(const api_call *call, rvg_status status) {
    if (status == RVG_CHECK_FAILED)
        log_message(LOG_ERROR, "check_failed", "request %s, %s/%s at revision %s: %s",
                    call->http->id, call->name, call->robot->name, call->env->revision.text,
                    rvg_status_text(status));
    return status == RVG_OK || status == RVG_NO_PATH || status == RVG_UNREACHABLE ||
           status == RVG_CHECK_FAILED;
}

call_outcome journey_fail(api_call *call, rvg_status status) {
    if (status != RVG_OVER_BUDGET) return call_fail(call, status);
    bool stepped = call->asked.options.max_step > 0;
    (void)refuse_limit(&call->why, "--max-path-poses", stepped ? "/max_step" : "",
                       "the path needs more poses than --max-path-poses (%zu)%s",
                       call->api->allowed->max_path_poses, stepped ? "; raise max_step" : "");
    return CALL_REFUSED;
}

bool journey_wants_finer(const plan_options *options, rvg_status verdict) {
    return verdict == RVG_OK ? options->anytime : verdict != RVG_UNREACHABLE;
}

int journey_next_resolution(const plan_options *options, int resolution) {
    if (resolution >= options->max_resolution) return 0;
    return 2 * resolution < options->max_resolution ? 2 * resolution : options->max_resolution;
}

double journey_cost(const plan_options *options, rvg_travel travel) {
    return options->alpha * travel.length + options->beta * travel.rotation;
}

bool journey_is_cheaper(const plan_options *options, rvg_travel a, rvg_travel b) {
    double cost_a = journey_cost(options, a), cost_b = journey_cost(options, b);
    /* With one weight at 0 the other quantity breaks ties, and rounding must not hide a tie. */
    bool has_tie_break = options->alpha == 0 || options->beta == 0;
    if (!has_tie_break || fabs(cost_a - cost_b) > 1e-12 * cost_b) return cost_a < cost_b;
    return options->alpha == 0 ? a.length < b.length : a.rotation < b.rotation;
}
