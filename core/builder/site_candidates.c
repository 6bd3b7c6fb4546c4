#include "core/builder/site_candidates.h"

#include "core/base/status.h"
#include "core/graph/overlay.h"

/* "Lowest" is along this direction. It is askew, so that no common wall is level. */
static const vec upward = {0.28, 0.96};
/* A wedge of free space narrower than this rotation, 37 degrees, gets a site at its tip. */
static const vec wedge_angle = {0.8, 0.6};
/* One of a wedge's two edges falls by no more than half its angle. This share of the angle's sine
 * is a little more than that, so steeper edges can be skipped. */
#define STEEPEST_FALL 0.55
/* A slope. The level probe dips by this, so that it also meets an edge that is just level. */
#define PROBE_DIP 0.01
/* In slacks: a probe is far enough to be past rounding, and too near to meet another wall. */
#define PROBE_LENGTH 1000
/* In radii. A foot must be this much nearer to its corner than a place to spin, or it saves
 * nothing. */
#define LEAST_FOOT_GAIN 0.2
/* An OFF_FOOT site serves this many slices, so only the middle one of each run proposes it. */
#define OFF_FOOT_SLICES 3
/* Radians. With wider slices an OFF_FOOT site would be over 8 % further out than the foot. */
#define OFF_FOOT_MAX_STEP (PI / 8)

static rvg_status propose(site_candidates *found, candidate_kind kind, vec at, int index) {
    TRY_MEMORY(PUSH(found->of_kind[kind], (candidate){at, index}));
    return RVG_OK;
}

/* The fraction of a corner's contact edge that is nearest to the corner, or 0 for no useful foot.
 */
static double foot_of(const contact_edge *c, const rvg_robot *robot) {
    if (!c->corner) return 0;
    double t = nearest_fraction(c->corner->at, c->from, c->to);
    double gain = robot->radius - distance(between(c->from, c->to, t), c->corner->at);
    return t < 1 && gain > LEAST_FOOT_GAIN * (robot->radius - robot->clearance) ? t : 0;
}

/* Where another wall blocks the foot, the nearest free point of the edge takes its place. */
static rvg_status propose_foot(site_candidates *found, const contact_edge *c, double foot,
                               int index) {
    double step = found->slices->stack->step, nearest = INFINITY;
    for (size_t i = 0; i < found->open.count; i++) {
        double t = clamp(foot, found->open.at[i].low, found->open.at[i].high);
        if (fabs(t - foot) < fabs(nearest - foot)) nearest = t;
    }
    if (isinf(nearest)) return RVG_OK;
    vec at = between(c->from, c->to, nearest);
    bool is_foot_free = nearest == foot, is_middle_slice = index % OFF_FOOT_SLICES == 1;
    if (is_foot_free && is_middle_slice && step < OFF_FOOT_MAX_STEP)
        TRY(propose(found, OFF_FOOT, between(c->corner->at, at, SITE_MARGIN / cos(step)), index));
    return propose(found, AT_FOOT, at, index);
}

static bool is_blocked_toward(const slice_set *set, int index, vec at, vec direction) {
    vec probe = plus(at, times(direction, PROBE_LENGTH * set->stack->slack));
    return !slice_is_clear(set, index, probe, probe);
}

/* Free space is on an edge's right. So a lowest point is where a free part of a rising edge begins,
 * if a level step to the right is blocked there. A wedge's tip is taken at either end of a part,
 * because it is the last place to turn on the way into the wedge. */
static rvg_status propose_minima(site_candidates *found, const contact_edge *c, int index) {
    const slice_set *set = found->slices;
    vec ahead = unit(minus(c->to, c->from));
    vec level = minus(right_of(upward), times(upward, PROBE_DIP));
    for (size_t i = 0; i < found->open.count; i++) {
        span part = found->open.at[i];
        vec first = between(c->from, c->to, part.low), last = between(c->from, c->to, part.high);
        if ((part.low > 0 || c->concave_from) &&
            ((dot(ahead, upward) >= 0 && is_blocked_toward(set, index, first, level)) ||
             is_blocked_toward(set, index, first, rotate_back(ahead, wedge_angle))))
            TRY(propose(found, AT_MINIMUM, first, index));
        if (part.high < 1 &&
            is_blocked_toward(set, index, last, rotate(times(ahead, -1), wedge_angle)))
            TRY(propose(found, AT_MINIMUM, last, index));
    }
    return RVG_OK;
}

static rvg_status propose_on_contact(site_candidates *found, const contact_edge *c, int index) {
    const slice_set *set = found->slices;
    const layer_stack *s = set->stack;
    double foot = foot_of(c, s->robot);
    bool may_have_minimum =
        dot(unit(minus(c->to, c->from)), upward) >= -STEEPEST_FALL * wedge_angle.y;
    if (foot == 0 && !may_have_minimum) return RVG_OK;
    if (s->extra &&
        is_far_from_obstacles(s, between(c->from, c->to, 0.5),
                              OVERLAY_REACH * set->spin_radius + distance(c->from, c->to) / 2))
        return RVG_OK;
    found->open.count = 0;
    TRY_MEMORY(PUSH(found->open, (span){0, 1}));
    const solid *body = &set->slices[index].blocking;
    TRY(solid_clip(body, &s->index, c->from, c->to, s->slack / 2, &found->open));
    if (foot > 0) TRY(propose_foot(found, c, foot, index));
    return may_have_minimum ? propose_minima(found, c, index) : RVG_OK;
}

rvg_status propose_in_cell(site_candidates *found, uint32_t cell, rvg_cancel cancel) {
    const slice_set *set = found->slices;
    const wall_index *walls = &set->stack->index;
    for (uint32_t i = walls->corner_starts[cell]; i < walls->corner_starts[cell + 1]; i++) {
        const corner *c = &walls->corners[i];
        vec at = plus(c->at, times(unit(cone_middle(c->normals)), SITE_MARGIN * set->spin_radius));
        if (has_room_to_spin(set, at)) TRY(propose(found, OFF_CORNER, at, 0));
    }
    for (int index = 0; index < set->stack->layers; index++) {
        found->contacts.count = 0;
        TRY(contacts_in_cell(walls, cell, &set->slices[index].touching, &found->contacts));
        if (found->contacts.count == 0) break;
        for (size_t i = 0; i < found->contacts.count; i++)
            TRY(propose_on_contact(found, &found->contacts.at[i], index));
        TRY(cancel_status(cancel));
    }
    return RVG_OK;
}

void site_candidates_free(site_candidates *found) {
    free(found->contacts.at);
    free(found->open.at);
    for (int kind = 0; kind < KIND_COUNT; kind++) free(found->of_kind[kind].at);
}
