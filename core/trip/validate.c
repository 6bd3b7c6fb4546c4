/* rvg_validate: judges a path from elsewhere, step by step, by its drive, the walls and the zones.
 */
#include "core/base/status.h"
#include "core/collision/check.h"
#include "core/collision/penetration.h"
#include "core/trip/measure.h"
#include "core/trip/request.h"
#include "core/zones/overlap.h"
#include "core/zones/track.h"

/* A share of the robot's radius, or of the turning radius, by which a step may always be off. */
#define DRIVE_SLACK 1e-6
/* In radians: the rounding of three decimals. A long step turns it into more sideways travel than
 * a tolerance that suits the positions, so it is allowed for as well. */
#define HEADING_ROUNDING 5e-4

/* The ways in which a step can be wrong for a drive. */
enum { SLIDES_LEFT, SLIDES_RIGHT, BACKS_UP, TIGHT_LEFT, TIGHT_RIGHT, DRIVE_FAULTS };

typedef struct {
    const planning_problem *problem;
    rvg_scene scene; /* its robot's clearance is less by the tolerance */
    double tolerance;
    double depth; /* the rest of the tolerance, by which the footprint may overlap */
    /* Summed over the latest steps, or a fine path could go wrong by any length bit by bit. */
    double faults[DRIVE_FAULTS], against_zones;
} validator;

static rvg_reason drive_fault(validator *v, const step *motion) {
    static const rvg_reason reasons[DRIVE_FAULTS] = {RVG_REASON_SIDEWAYS, RVG_REASON_SIDEWAYS,
                                                     RVG_REASON_REVERSE, RVG_REASON_TURNING_RADIUS,
                                                     RVG_REASON_TURNING_RADIUS};
    const rvg_drive *drive = &v->problem->rules.drive;
    if (drive->type == RVG_HOLONOMIC) return RVG_VALID;
    double radius = v->problem->scene.robot->radius;
    double off = lesser(v->tolerance / radius, HEADING_ROUNDING);
    vec travel = step_travel(motion);
    double needed = drive->turning_radius * motion->turn * (1 - DRIVE_SLACK);
    double faults[DRIVE_FAULTS] = {[SLIDES_LEFT] = travel.y - off * fabs(travel.x),
                                   [SLIDES_RIGHT] = -travel.y - off * fabs(travel.x),
                                   [BACKS_UP] = drive->forward_only ? -travel.x : 0,
                                   [TIGHT_LEFT] = needed - fabs(travel.x),
                                   [TIGHT_RIGHT] = -needed - fabs(travel.x)};
    for (int k = 0; k < DRIVE_FAULTS; k++) {
        double allowed = v->tolerance + (k >= TIGHT_LEFT ? 2 * off * drive->turning_radius : 0);
        v->faults[k] = greater(v->faults[k] + faults[k] - DRIVE_SLACK * radius, 0);
        if (v->faults[k] > allowed) return reasons[k];
    }
    return RVG_VALID;
}

/* RVG_IN_COLLISION with the pose at which the robot meets a wall. */
static rvg_status check_walls(const validator *v, const step *motion, bool is_first,
                              rvg_pose *contact) {
    *contact = motion->from;
    if (v->depth > 0) {
        double t;
        rvg_status status = check_penetration(&v->scene, motion, v->depth, v->problem->cancel, &t);
        if (status == RVG_IN_COLLISION) *contact = step_pose(motion, t);
        return status;
    }
    if (is_first && pose_status(&v->scene, motion->from, FOR_VERDICTS) != RVG_OK)
        return RVG_IN_COLLISION;
    if (step_is_clear(&v->scene, motion, FOR_VERDICTS)) return RVG_OK;
    *contact = first_contact(&v->scene, v->problem->rules.drive.type, motion);
    return RVG_IN_COLLISION;
}

/* The one-way zone that the step breaks at the time *t, or NULL. */
static const zone *one_way_fault(validator *v, const step *motion, double *t) {
    const rvg_zones *zones = v->problem->rules.zones;
    const zone *z = one_way_broken(zones, motion, v->scene.robot->touch, t);
    if (z && v->tolerance <= v->scene.robot->touch) return z;
    /* Within the tolerance of its edge, a zone may be broken for any length. */
    bool is_deep = z && disc_is_clear(zone_edges(z), position(motion->to), v->tolerance) &&
                   zone_holds(z, position(motion->to));
    v->against_zones =
        is_deep ? v->against_zones + travel_against(motion, (span){*t, 1}, z->direction) : 0;
    if (!z || v->against_zones > v->tolerance) return z;
    return one_way_broken(zones, motion, v->tolerance, t);
}

static void set_fault(rvg_verdict *verdict, rvg_reason reason, rvg_pose pose, const zone *z) {
    verdict->reason = z ? RVG_REASON_ZONE : reason;
    verdict->contact.pose = wrap_pose(pose);
    verdict->zone = z ? (ptrdiff_t)z->number : -1;
}

static rvg_status judge_step(validator *v, const step *motion, bool is_first,
                             rvg_verdict *verdict) {
    const rvg_zones *zones = v->problem->rules.zones;
    rvg_reason reason = drive_fault(v, motion);
    if (reason != RVG_VALID) {
        set_fault(verdict, reason, motion->from, NULL);
        return RVG_OK;
    }
    rvg_pose contact;
    rvg_status status = check_walls(v, motion, is_first, &contact);
    if (status == RVG_IN_COLLISION) {
        /* A contact is already too deep for a pose, so this finds the zone whose wall it is. */
        step still = standing_step(contact);
        set_fault(verdict, RVG_REASON_COLLISION, contact,
                  blocked_zone_met(zones, v->scene.robot, &still, FOR_POSES));
        return RVG_OK;
    }
    double t;
    const zone *z = one_way_fault(v, motion, &t);
    if (z) set_fault(verdict, RVG_REASON_ZONE, step_pose(motion, t), z);
    return status;
}

static rvg_status judge_path(validator *v, const rvg_pose *poses, size_t count,
                             rvg_verdict *verdict) {
    /* The first pose is a step of its own, so that a path of one pose is checked too. */
    for (size_t i = 0; i < count; i++) {
        TRY(cancel_status(v->problem->cancel));
        size_t from = i ? i - 1 : 0;
        step motion = path_step(v->problem->rules.drive.type, poses[from], poses[i]);
        TRY(judge_step(v, &motion, i == 0, verdict));
        if (verdict->reason == RVG_VALID) continue;
        verdict->contact.step = from;
        return RVG_OK;
    }
    return measure_path(v->problem, poses, count, &(gear){NO_GEAR}, &verdict->totals);
}

static rvg_status validate(const planning_problem *problem, const rvg_pose *poses, size_t count,
                           double tolerance, rvg_verdict *verdict) {
    const rvg_robot *robot = problem->scene.robot;
    validator v = {problem, problem->scene, tolerance, .depth = tolerance - robot->clearance};
    rvg_robot *narrower = NULL;
    if (tolerance > 0 && robot->clearance > 0) {
        TRY(robot_with_clearance(robot, greater(-v.depth, 0), &narrower));
        v.scene.robot = narrower;
    }
    rvg_status status = judge_path(&v, poses, count, verdict);
    rvg_robot_release(narrower);
    return status;
}

rvg_status rvg_validate(const rvg_trip *trip, const rvg_pose *poses, size_t count, double tolerance,
                        rvg_verdict *verdict) {
    *verdict = (rvg_verdict){.zone = -1};
    if (count == 0 || !(tolerance >= 0 && tolerance <= RVG_MAX_COORDINATE)) return RVG_BAD_ARGUMENT;
    for (size_t i = 0; i < count; i++)
        if (!pose_in_range(poses[i])) return RVG_BAD_ARGUMENT;
    trip_request request;
    rvg_status status = trip_request_init(&request, trip);
    if (status == RVG_OK) status = validate(&request.problem, poses, count, tolerance, verdict);
    trip_request_free(&request);
    return status;
}
