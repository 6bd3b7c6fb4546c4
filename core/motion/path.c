#include "core/motion/path.h"

#include <assert.h>
#include <string.h>

#include "core/base/status.h"
#include "core/geometry/robot.h"

/* In radians. Headings this close differ only by rounding. */
#define SAME_HEADING 1e-11
/* Added to a quotient that counts parts, so that rounding takes no part over its limit. */
#define PART_ROUNDING 1e-9
/* More poses than any memory holds, yet a double counts them exactly. */
#define COUNTABLE_POSES 1e15

rvg_travel rvg_measure(const rvg_pose *poses, size_t count) {
    rvg_travel travel = {0, 0};
    for (size_t i = 1; i < count; i++) {
        rvg_step taken = rvg_step_between(RVG_HOLONOMIC, poses[i - 1], poses[i]);
        travel.length += taken.length;
        travel.rotation += fabs(taken.turn);
    }
    return travel;
}

rvg_travel route_travel(const route *way) {
    rvg_travel travel = {0, 0};
    for (size_t i = 1; i < way->count; i++) {
        step taken = linear_step(way->at[i - 1], way->at[i]);
        travel.length += taken.length;
        travel.rotation += fabs(taken.turn);
    }
    return travel;
}

void route_tidy(route *way) {
    assert(way->count >= 2);
    rvg_pose *at = way->at;
    size_t kept = 1;
    for (size_t i = 1; i < way->count; i++) {
        bool stays = same_point(position(at[i]), position(at[kept - 1]));
        if (stays && fabs(at[i].theta - at[kept - 1].theta) < SAME_HEADING) continue;
        if (stays && kept > 1 && same_point(position(at[i]), position(at[kept - 2]))) kept--;
        at[kept++] = at[i];
    }
    if (kept == 1) at[kept++] = LAST(*way);
    way->count = kept;
}

bool route_copy(route *to, const route *from) {
    if (!RESIZE(*to, from->count)) return false;
    for (size_t i = 0; i < from->count; i++) to->at[i] = from->at[i];
    return true;
}

bool route_extend(route *way, const route *leg, bool reversed) {
    double turns =
        TAU * round((LAST(*way).theta - leg->at[reversed ? leg->count - 1 : 0].theta) / TAU);
    for (size_t i = 1; i < leg->count; i++) {
        rvg_pose pose = leg->at[reversed ? leg->count - 1 - i : i];
        if (!PUSH(*way, pose_at(position(pose), pose.theta + turns))) return false;
    }
    return true;
}

static bool add_parts(route *out, rvg_drive_type drive, rvg_pose from, rvg_pose to, size_t parts) {
    step whole = step_between(drive, from, to);
    for (size_t k = 1; k <= parts; k++) {
        rvg_pose pose = k == parts ? to : step_pose(&whole, (double)k / parts);
        if (!PUSH(*out, wrap_pose(pose))) return false;
    }
    return true;
}

/* Makes headings equal that differ only by rounding, but for the two ends', and then drops repeated
 * poses. Otherwise a straight step would seem to turn. */
static void drop_rounding(route *out) {
    rvg_pose *at = out->at;
    for (size_t i = 1; i + 1 < out->count; i++)
        if (fabs(turn_between(at[i - 1], at[i])) < SAME_HEADING) at[i].theta = at[i - 1].theta;
    for (size_t i = out->count - 1; i > 1; i--)
        if (fabs(turn_between(at[i - 1], at[i])) < SAME_HEADING) at[i - 1].theta = at[i].theta;
    size_t kept = 1;
    for (size_t i = 1; i < out->count; i++)
        if (!same_point(position(at[i]), position(at[kept - 1])) ||
            at[i].theta != at[kept - 1].theta)
            at[kept++] = at[i];
    out->count = kept;
}

rvg_status route_finish(const route *way, rvg_drive_type drive, rvg_pose start, rvg_goal goal,
                        rvg_path *path) {
    route out = {0};
    bool whole = PUSH(out, start);
    for (size_t i = 1; whole && i < way->count; i++) {
        double turn = fabs(way->at[i].theta - way->at[i - 1].theta);
        size_t parts = turn <= PI / 2 ? 1 : (size_t)(turn / (PI / 2) + PART_ROUNDING) + 1;
        whole = add_parts(&out, drive, way->at[i - 1], way->at[i], parts);
    }
    if (!whole) {
        free(out.at);
        return RVG_NO_MEMORY;
    }
    LAST(out) = pose_at(position(goal.pose), goal.any_heading ? LAST(out).theta : goal.pose.theta);
    drop_rounding(&out);
    *path = (rvg_path){out.at, out.count};
    return RVG_OK;
}

rvg_status rvg_path_append(rvg_path *path, const rvg_path *leg) {
    size_t skipped = path->count > 0;
    if (leg->count <= skipped) return RVG_OK;
    size_t added = leg->count - skipped;
    rvg_pose *poses = realloc(path->poses, (path->count + added) * sizeof *poses);
    TRY_MEMORY(poses);
    memcpy(poses + path->count, leg->poses + skipped, added * sizeof *poses);
    *path = (rvg_path){poses, path->count + added};
    return RVG_OK;
}

static double parts_needed(rvg_drive_type drive, const rvg_pose *ends, double radius,
                           double max_step) {
    rvg_step taken = rvg_step_between(drive, ends[0], ends[1]);
    double furthest = taken.length + radius * fabs(taken.turn);
    return floor(furthest / max_step * (1 + PART_ROUNDING)) + 1;
}

rvg_status subdivide_path(marked_path *way, rvg_drive_type drive, const rvg_robot *robot,
                          double max_step, size_t max_poses) {
    rvg_path *path = &way->path;
    if (!(max_step > 0)) return RVG_BAD_ARGUMENT;
    if (path->count == 0) return RVG_OK;
    double radius = rvg_robot_radius(robot), total = 1;
    for (size_t i = 0; i + 1 < path->count; i++)
        total += parts_needed(drive, &path->poses[i], radius, max_step);
    if (!(total <= (double)max_poses && total < COUNTABLE_POSES)) return RVG_OVER_BUDGET;
    route out = {0};
    bool whole = RESERVE(out, (size_t)total) && PUSH(out, path->poses[0]);
    size_t mark = move_marks(way, 0, 0, 0);
    for (size_t i = 0; whole && i + 1 < path->count; i++) {
        const rvg_pose *ends = &path->poses[i];
        rvg_pose to = pose_at(position(ends[1]), ends[0].theta + turn_between(ends[0], ends[1]));
        whole = add_parts(&out, drive, ends[0], to,
                          (size_t)parts_needed(drive, ends, radius, max_step));
        LAST(out) = ends[1];
        mark = move_marks(way, mark, i + 1, out.count - 1);
    }
    free(whole ? path->poses : out.at);
    TRY_MEMORY(whole);
    *path = (rvg_path){out.at, out.count};
    return RVG_OK;
}

rvg_status rvg_path_subdivide(rvg_path *path, const rvg_robot *robot, double max_step,
                              size_t max_poses) {
    marked_path way = {.path = *path};
    rvg_status status = subdivide_path(&way, RVG_HOLONOMIC, robot, max_step, max_poses);
    *path = way.path;
    return status;
}

void marked_path_free(marked_path *way) {
    free(way->path.poses);
    free(way->marks.at);
    *way = (marked_path){0};
}

void rvg_path_free(rvg_path *path) {
    if (!path) return;
    free(path->poses);
    *path = (rvg_path){0};
}
