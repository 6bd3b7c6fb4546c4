#include "server/api/failure.h"

#include <stdio.h>

#include "server/api/trip.h"
#include "server/base/log.h"
#include "server/input/drive.h"
#include "server/input/spelling.h"

/* More than this many names are not searched for the nearest. */
enum { MOST_SUGGESTIONS = 2000 };

static const struct {
    const char *name;
    problem_code in_collision, outside;
} roles[] = {
    [RVG_START] = {"start", PROBLEM_START_IN_COLLISION, PROBLEM_START_OUTSIDE_BOUNDARY},
    [RVG_VIA] = {"via", PROBLEM_VIA_IN_COLLISION, PROBLEM_VIA_IN_COLLISION},
    [RVG_GOAL] = {"goal", PROBLEM_GOAL_IN_COLLISION, PROBLEM_GOAL_OUTSIDE_BOUNDARY},
};

problem_code failure_stop_code(rvg_stop_role role, rvg_status status) {
    return status == RVG_OUTSIDE_BOUNDARY ? roles[role].outside : roles[role].in_collision;
}

static void point_at_stop(api_call *call, rvg_stop_role role, size_t index) {
    char *pointer = call->why.pointer;
    if (role == RVG_VIA || (role == RVG_GOAL && call->asked.has_goal_list))
        snprintf(pointer, sizeof call->why.pointer, "/%s/%zu", roles[role].name, index);
    else
        snprintf(pointer, sizeof call->why.pointer, "/%s", roles[role].name);
}

call_outcome failure_of_place(api_call *call, rvg_stop_role role, size_t index) {
    const char *name = request_stops(&call->asked, role)->items[index].name;
    const floor_plan *floor = &call->env->floor;
    if (trip_find_place(call, role, index)) {
        (void)refuse(&call->why, PROBLEM_INVALID_REQUEST,
                     "the place \"%.100s\" has no theta, which a start needs", name);
    } else {
        spelling search = {.wrong = name};
        for (size_t i = 0; floor->place_count <= MOST_SUGGESTIONS && i < floor->place_count; i++)
            spelling_offer(&search, floor->places[i].name);
        (void)refuse(&call->why, PROBLEM_UNKNOWN_PLACE, "\"%s\" has no place \"%.100s\"%s",
                     call->name, name, spelling_suggest(&search).text);
    }
    point_at_stop(call, role, index);
    return CALL_REFUSED;
}

static void describe_stop(buffer *text, const api_call *call, rvg_status status,
                          const rvg_report *report) {
    const char *role = roles[report->role].name;
    const place *stop = trip_find_place(call, report->role, report->stop);
    if (report->role == RVG_GOAL && call->asked.goals.count > 1)
        buffer_text(text, "no goal is free: ");
    if (stop->name)
        buffer_format(text, "at the %s pose \"%.100s\" the robot", role, stop->name);
    else
        buffer_format(text, "at the %s pose (%.10g, %.10g) the robot", role, stop->pose.x,
                      stop->pose.y);
    if (call->asked.options.clearance > 0)
        buffer_format(text, ", with its clearance of %g,", call->asked.options.clearance);

    if (report->zone >= 0)
        buffer_format(text, " is in the blocked zone \"%s\"",
                      trip_zone_name(call, (size_t)report->zone).text);
    else
        buffer_text(text, status == RVG_OUTSIDE_BOUNDARY ? " is not inside the boundary"
                                                         : " is in collision");
    if (!stop->has_theta && report->zone < 0) buffer_text(text, " at every heading");

    double tolerance = trip_tolerance(call, report->role);
    if (tolerance > 0)
        buffer_format(text, "; no free pose%s was found within %s_tolerance (%g)",
                      report->role == RVG_START ? " on its side of every wall" : "", role,
                      tolerance);
    else
        buffer_format(text, "; %s_tolerance lets it move to a free pose", role);
}

static void describe_leg(buffer *text, const api_call *call, size_t leg) {
    if (leg == 0)
        buffer_text(text, "from the start");
    else
        buffer_format(text, "from via[%zu]", leg - 1);
    if (leg < call->asked.via.count)
        buffer_format(text, " to via[%zu], ", leg);
    else
        buffer_text(text, " to the goal, ");
}

/* Only RVG_UNREACHABLE is a proof, so no other text may say that there is no way. */
static void describe_no_path(buffer *text, const api_call *call, rvg_status status,
                             const rvg_report *report) {
    const rvg_drive *drive = &call->robot->drive;
    if (report->leg >= 0 && call->asked.via.count > 0)
        describe_leg(text, call, (size_t)report->leg);
    if (status == RVG_UNREACHABLE)
        buffer_format(
            text,
            "there is no path at resolution %d, nor at any other: the way is closed to this robot",
            report->resolution);
    else if (status == RVG_GAVE_UP)
        buffer_text(text, "the search gave up before it found a path; there may be one all the "
                          "same, and a via on the way may help to find it");
    else if (status == RVG_TRAPPED)
        buffer_format(text,
                      "the robot seems trapped: the search found no room for a %s%s drive to leave "
                      "the first pose or to reach the last",
                      drive->forward_only ? "forward-only " : "", drive_names[drive->type]);
    else if (status == RVG_ZONE_FORBIDS)
        buffer_text(text, "no path was found that obeys the zones");
    else
        buffer_format(text,
                      "there is no path at resolution %d; a higher max_resolution may find one "
                      "through a tight spot",
                      report->resolution);
    if (report->zone >= 0)
        buffer_format(text, "; the zone \"%s\" stands in the way",
                      trip_zone_name(call, (size_t)report->zone).text);
}

static void refuse_with(api_call *call, problem_code code, buffer *text, const rvg_report *report) {
    if (text->failed)
        (void)refuse_no_memory(&call->why);
    else
        (void)refuse(&call->why, code, "%.*s", (int)text->size, text->data);
    if (!text->failed && report->zone >= 0)
        snprintf(call->why.zone, sizeof call->why.zone, "%s",
                 trip_zone_name(call, (size_t)report->zone).text);
    buffer_free(text);
}

static bool is_no_path(rvg_status status) {
    return status == RVG_NO_PATH || status == RVG_UNREACHABLE || status == RVG_GAVE_UP ||
           status == RVG_TRAPPED || status == RVG_ZONE_FORBIDS;
}

call_outcome failure_of_trip(api_call *call, rvg_status status, const rvg_report *report) {
    buffer text = {0};
    if ((status == RVG_IN_COLLISION || status == RVG_OUTSIDE_BOUNDARY) &&
        report->role != RVG_NO_STOP) {
        describe_stop(&text, call, status, report);
        refuse_with(call, failure_stop_code(report->role, status), &text, report);
        point_at_stop(call, report->role, report->stop);
    } else if (is_no_path(status)) {
        describe_no_path(&text, call, status, report);
        refuse_with(call, PROBLEM_NO_PATH, &text, report);
        call->why.resolution = report->resolution;
        call->why.has_leg = report->leg >= 0;
        call->why.leg = (size_t)report->leg;
    } else if (status == RVG_OVER_BUDGET) {
        bool stepped = call->asked.options.max_step > 0;
        (void)refuse_limit(&call->why, "--max-path-poses", stepped ? "/max_step" : "",
                           "the path needs more poses than --max-path-poses (%zu)%s",
                           call->api->allowed->max_path_poses, stepped ? "; raise max_step" : "");
    } else {
        call_fail(call, status);
    }
    return CALL_REFUSED;
}

void failure_log_check(const api_call *call, const rvg_report *report) {
    if (report->check_failed)
        log_message(LOG_ERROR, "check_failed", "request %s, %s/%s at revision %s: %s",
                    call->http->id, call->name, call->robot->name, call->env->revision.text,
                    rvg_status_text(RVG_CHECK_FAILED));
}
