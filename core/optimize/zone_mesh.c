#include "core/optimize/zone_mesh.h"

#include "core/base/status.h"
#include "core/cost/clearance.h"
#include "core/optimize/mesh.h"
#include "core/optimize/zone_rows.h"
#include "core/zones/track.h"

/* In margins. A knot this near to an edge is the one that belongs there. */
#define NEAR_AN_EDGE 3
/* A robot that cannot slide leaves a wall beside it slowly, since its rear swings toward it. That
 * takes up to so many radii or turning radii, and a knot for each. */
#define DOCKING_RADII 6

/* Cost zones may lie on each other so that an edge changes nothing. */
static bool rules_differ(const objective *aim, vec a, vec b) {
    const rvg_zones *zones = aim->problem->rules.zones;
    zone_search near = zones_near(zones, box_of(a, b), aim->rules & RULE_ONE_WAY);
    for (const zone *z; (z = next_zone(&near));)
        if (zone_holds(z, a) != zone_holds(z, b)) return true;
    return (aim->rules & RULE_COST) && cost_factor_at(zones, a) != cost_factor_at(zones, b);
}

/* The first time after `last` at which the origin comes under other rules, or 1. */
static double next_crossing(const trajectory *track, const step *motion, double last, double near) {
    const objective *aim = track->aim;
    step_pieces pieces;
    pieces_begin(&pieces, aim->problem->rules.zones, motion, aim->rules & ~(unsigned)RULE_SPEED);
    next_piece(&pieces);
    for (vec normal = pieces.normal, before = pieces.middle; next_piece(&pieces);
         normal = pieces.normal, before = pieces.middle) {
        double t = pieces.when.low, closing = fabs(dot(normal, step_velocity(motion, t)));
        if (lesser(t - last, 1 - t) * closing > near && rules_differ(aim, before, pieces.middle))
            return t;
    }
    return 1;
}

/* The first time after `last` at which the footprint enters or leaves a speed zone, or 1. */
static double next_limit(const overlap_list *overlaps, double last, double near) {
    double first = 1;
    for (size_t i = 0; i < 2 * overlaps->count; i++) {
        double t = i % 2 ? overlaps->at[i / 2].when.high : overlaps->at[i / 2].when.low;
        if (lesser(t - last, 1 - t) > near) first = lesser(first, t);
    }
    return first;
}

/* How far from an end of the route the robot may still be steering off a wall; 0 if it is not. */
static double docking_length(const trajectory *track, rvg_pose end) {
    double room = track->aim->room;
    if (room == 0 || track->drive.type == RVG_HOLONOMIC ||
        wall_gap(&track->aim->problem->scene, end, room) > room / 2)
        return 0;
    return DOCKING_RADII * greater(track->radius, track->drive.turning_radius);
}

/* The next time after `last` at which a step needs a knot for docking, or 1. The step begins and
 * ends that far inside the two docking lengths; a negative depth is outside. */
static double next_docking_knot(const trajectory *track, const step *motion, double last,
                                span depths) {
    double spacing = greater(track->radius, track->drive.turning_radius) / motion->length;
    double t = last + spacing;
    if (t > depths.low / motion->length) t = greater(t, 1 - depths.high / motion->length);
    return t < 1 - spacing / 2 ? t : 1;
}

/* The next time after `last` at which a step needs a knot to get square to a narrow place, or 1.
 * That is within two radii of where the place begins or ends. */
static double next_funnel_knot(const trajectory *track, const step *motion, double last) {
    double room = track->aim->room, spacing = track->radius / motion->length;
    if (room == 0 || track->drive.type == RVG_HOLONOMIC || last + 1.5 * spacing > 1) return 1;
    bool was_narrow = false;
    for (int k = -1; last + k * spacing < 1 + spacing; k++) {
        double t = last + k * spacing;
        rvg_pose pose = step_pose(motion, clamp(t, 0, 1));
        bool is_narrow = wall_gap(&track->aim->problem->scene, pose, room) < room / 2;
        double cut = greater(last + spacing, t - 2 * spacing);
        if (k >= 0 && is_narrow != was_narrow) return cut < 1 - spacing / 2 ? cut : 1;
        was_narrow = is_narrow;
    }
    return 1;
}

static double track_length(const trajectory *track) {
    double length = 0;
    for (size_t i = 0; i + 1 < track->knots.count; i++) length += trajectory_step(track, i).length;
    return length;
}

rvg_status mesh_divide_at_zones(trajectory *track, double trust, knot_list *scratch,
                                overlap_list *overlaps) {
    const planning_problem *problem = track->aim->problem;
    if (!track->aim->rules && track->aim->room == 0) return RVG_OK;
    span depths = {docking_length(track, track->knots.at[0].pose),
                   docking_length(track, LAST(track->knots).pose)};
    depths.high -= track_length(track);
    double near = NEAR_AN_EDGE * zone_margin(trust) * track->radius;
    scratch->count = overlaps->count = 0;
    for (size_t i = 0; i + 1 < track->knots.count; i++) {
        step motion = trajectory_step(track, i);
        TRY_MEMORY(PUSH(*scratch, track->knots.at[i]));
        depths.high += motion.length;
        span own = depths;
        depths.low -= motion.length;
        if (motion.length < near) continue;
        if (track->aim->rules & RULE_SPEED)
            TRY(speed_zone_overlaps(problem->rules.zones, problem->scene.robot, &motion, overlaps));
        for (double t = 0;;) {
            t = lesser(lesser(next_crossing(track, &motion, t, near),
                              next_limit(overlaps, t, near / motion.length)),
                       lesser(next_docking_knot(track, &motion, t, own),
                              next_funnel_knot(track, &motion, t)));
            if (t == 1) break;
            TRY_MEMORY(mesh_add_cut(track, scratch, &motion, t));
        }
    }
    TRY_MEMORY(PUSH(*scratch, LAST(track->knots)));
    mesh_replace(track, scratch);
    return RVG_OK;
}
