#include "core/timing/waypoints.h"

#include "core/base/status.h"
#include "core/timing/profile.h"

/* Follows a profile from its start. */
typedef struct {
    const planning_problem *problem;
    speed_profile profile;
    route poses;
    ARRAY(rvg_waypoint) waypoints;
    size_t next_segment;
    double time;
} timeline;

static bool add_pose(timeline *line, rvg_pose pose, double speed, rvg_motion motion, double limit) {
    rvg_waypoint point = {line->time, has_limits(&line->problem->rules) ? speed : 0, motion,
                          isinf(limit) ? 0 : limit};
    return PUSH(line->poses, pose) && PUSH(line->waypoints, point);
}

static bool add_pose_within(timeline *line, const step *motion, double t, double speed,
                            double limit) {
    return add_pose(line, wrap_pose(step_pose(motion, t)), speed, LAST(line->waypoints).motion,
                    limit);
}

/* The segment that comes next, if it is of this step. */
static const segment *segment_of(const timeline *line, size_t index) {
    if (line->next_segment == line->profile.segments.count) return NULL;
    const segment *s = &line->profile.segments.at[line->next_segment];
    return s->step == index ? s : NULL;
}

/* In a tiny segment a phase may be too short for a step. It joins the one before, with its time. */
static bool add_inner_poses(timeline *line, size_t index, const step *motion) {
    double since = 0, acceleration = 0; /* the length after the last pose, and the rate in it */
    for (const segment *s, *before = NULL; (s = segment_of(line, index)); line->next_segment++) {
        if (before && s->limit != before->limit) {
            if (!add_pose_within(line, motion, s->when.low, s->entry, s->limit)) return false;
            since = 0;
        }
        phase phases[PHASES];
        segment_phases(&line->profile, s, phases);
        double t = s->when.low;
        for (const phase *p = phases; p < phases + PHASES; p++) {
            if (p->length >= s->shortest) {
                if (since >= s->shortest && p->acceleration != acceleration) {
                    if (!add_pose_within(line, motion, t, p->speed, s->limit)) return false;
                    since = 0;
                }
                acceleration = p->acceleration;
            }
            if (p->length > 0) t += p->length / motion->length;
            since += p->length;
            line->time += p->duration;
        }
        before = s;
    }
    return true;
}

static rvg_status follow(timeline *line, marked_path *way) {
    const rvg_pose *poses = way->path.poses;
    rvg_drive_type drive = line->problem->rules.drive.type;
    TRY(profile_make(&line->profile, line->problem, poses, way->path.count));
    for (size_t i = 0, mark = 0; i < way->path.count; i++) {
        mark = move_marks(way, mark, i, line->poses.count);
        const segment *first = segment_of(line, i);
        if (!first) {
            TRY_MEMORY(add_pose(line, poses[i], 0, RVG_TURN, INFINITY));
            continue;
        }
        step motion = path_step(drive, poses[i], poses[i + 1]);
        rvg_motion kind = rvg_step_between(drive, poses[i], poses[i + 1]).motion;
        TRY_MEMORY(add_pose(line, poses[i], first->entry, kind, first->limit) &&
                   add_inner_poses(line, i, &motion));
    }
    return RVG_OK;
}

rvg_status add_waypoints(const planning_problem *problem, marked_path *way,
                         rvg_waypoint **waypoints) {
    timeline line = {.problem = problem};
    rvg_status status = follow(&line, way);
    profile_free(&line.profile);
    if (status != RVG_OK) {
        free(line.poses.at);
        free(line.waypoints.at);
        return status;
    }
    free(way->path.poses);
    way->path = (rvg_path){line.poses.at, line.poses.count};
    *waypoints = line.waypoints.at;
    return RVG_OK;
}
