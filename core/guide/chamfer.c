#include "core/guide/chamfer.h"

#include "core/base/status.h"
#include "core/collision/motion.h"
#include "core/cost/clearance.h"

/* Radians. A corner sharper than this is cut, which halves it; so many passes take a right angle
 * down to it. */
#define SHARP 0.3
#define PASSES 3
/* A cut reaches at most this far along each side, in radii and as a share of that side. If that
 * fails it tries again, this many times shorter. */
#define LONGEST_CUT 1.5
#define SIDE_SHARE 0.4
#define RETREAT 3
#define TRIES 3
/* The share of its gap that a pass may take from a corner, and the parts into which a cut is
 * divided to measure that. */
#define GAP_LOSS 0.008
#define GAP_PARTS 4

static double gap_at(const objective *aim, rvg_pose pose) {
    return wall_gap(&aim->problem->scene, pose, aim->room);
}

static bool may_cut(const objective *aim, rvg_pose from, rvg_pose tip_pose, rvg_pose to) {
    step cut = linear_step(from, to), in = linear_step(from, tip_pose),
         out = linear_step(tip_pose, to);
    double gap = lesser(gap_at(aim, tip_pose), lesser(gap_at(aim, from), gap_at(aim, to)));
    if (!step_is_clear(&aim->problem->scene, &cut, FOR_PLANNING)) return false;
    for (int k = 1; k < GAP_PARTS; k++)
        if (gap_at(aim, step_pose(&cut, (double)k / GAP_PARTS)) < gap * (1 - GAP_LOSS))
            return false;
    objective by_zones = *aim;
    by_zones.room = 0;
    return step_objective(&by_zones, &cut) <=
           step_objective(&by_zones, &in) + step_objective(&by_zones, &out);
}

/* Appends the corner at `at`, or the two poses that replace it. */
static bool add_corner(const objective *aim, route *out, rvg_pose at, rvg_pose next) {
    step back = linear_step(at, LAST(*out)), on = linear_step(at, next);
    double reach = lesser(LONGEST_CUT * aim->problem->scene.robot->radius,
                          SIDE_SHARE * lesser(back.length, on.length));
    bool is_sharp = -dot(back.move, on.move) < cos(SHARP) * back.length * on.length;
    for (int i = 0; is_sharp && i < TRIES; i++, reach /= RETREAT) {
        rvg_pose from = step_pose(&back, reach / back.length),
                 to = step_pose(&on, reach / on.length);
        if (may_cut(aim, from, at, to)) return PUSH(*out, from) && PUSH(*out, to);
    }
    return PUSH(*out, at);
}

rvg_status chamfer_corners(const objective *aim, route *way, route *scratch) {
    for (int pass = 0; pass < PASSES; pass++) {
        TRY(cancel_status(aim->problem->cancel));
        scratch->count = 0;
        TRY_MEMORY(PUSH(*scratch, way->at[0]));
        for (size_t i = 1; i + 1 < way->count; i++)
            TRY_MEMORY(add_corner(aim, scratch, way->at[i], way->at[i + 1]));
        TRY_MEMORY(PUSH(*scratch, LAST(*way)));
        if (scratch->count == way->count) break;
        TRY_MEMORY(route_copy(way, scratch));
    }
    return RVG_OK;
}
