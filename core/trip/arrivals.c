/* A via of any heading is first reached with its heading left open. That is the least that a leg
 * from each earlier arrival can cost, which rules out most of the other headings' legs unplanned.
 * Those are the best heading to leave by, the one between that and the best to arrive by, and one
 * in each range of headings that the walls keep apart. */
#include "core/trip/arrivals.h"

#include <assert.h>

#include "core/base/status.h"
#include "core/collision/headings.h"
#include "core/collision/motion.h"
#include "core/plan/leg.h"
#include "core/trip/measure.h"

/* A share of the cost so far. A leg that could save less is not planned. */
#define WORTHWHILE_SAVING 1e-4

typedef struct {
    const leg_context *context;
    const planning_problem *problem;
    const arrival_list *from;
    arrival_list *to;
    bool is_goal;
    double bounds[MAX_ARRIVALS]; /* the least total cost by way of each earlier arrival */
    int aim;
    gear after; /* in which the robot is expected to leave */
    rvg_status failure;
} arrival_search;

static bool slides(const planning_problem *problem) {
    return problem->rules.drive.type == RVG_HOLONOMIC;
}

static double turn_cost(const planning_problem *problem, double turn) {
    return problem->costs.minimize_time ? turn / problem->rules.limits.turn_rate
                                        : turn * problem->costs.beta;
}

/* The totals of an arrival that goes on to the pose that is aimed at; of infinite cost if it is of
 * no use for that. Only a holonomic robot is turned on the spot: for another that is a kink. */
static rvg_totals totals_for(const arrival_search *s, const arrival *a, rvg_pose pose, int aim) {
    rvg_totals totals = a->totals;
    if (s->is_goal || a->aim == aim) return totals;
    step turn = path_step(RVG_HOLONOMIC, arrival_pose(a), pose);
    bool can_turn = slides(s->problem) && step_is_clear(&s->problem->scene, &turn, FOR_PLANNING);
    totals.rotation += fabs(turn.turn);
    totals.cost += can_turn ? turn_cost(s->problem, fabs(turn.turn)) : INFINITY;
    return totals;
}

static bool makes_needless(const arrival_search *s, const arrival *a, const arrival *other) {
    /* A holonomic robot's open arrivals may lie in ranges of headings that are apart. */
    int aim = slides(s->problem) && other->aim == 0 ? -1 : other->aim;
    rvg_totals totals = totals_for(s, a, arrival_pose(other), aim);
    return (s->is_goal || a->driving == other->driving) &&
           !is_cheaper(&s->problem->costs, &other->totals, &totals);
}

/* Takes over its leg. */
static void offer(arrival_search *s, arrival new) {
    arrival_list *list = s->to;
    for (int i = 0; i < list->count; i++) {
        if (!makes_needless(s, &list->at[i], &new)) continue;
        rvg_path_free(&new.leg);
        return;
    }
    int kept = 0;
    for (int i = 0; i < list->count; i++) {
        if (makes_needless(s, &new, &list->at[i]))
            rvg_path_free(&list->at[i].leg);
        else
            list->at[kept++] = list->at[i];
    }
    list->count = kept + 1;
    for (; kept > 0 && new.totals.cost < list->at[kept - 1].totals.cost; kept--)
        list->at[kept] = list->at[kept - 1];
    list->at[kept] = new;
    if (list->count > MAX_ARRIVALS) rvg_path_free(&list->at[--list->count].leg);
}

/* A verdict is no failure here: it leaves the path empty. */
static rvg_status try_leg(arrival_search *s, leg ends, rvg_path *path) {
    const leg_context *c = s->context;
    TRY(cancel_status(s->problem->cancel));
    rvg_status status =
        plan_leg(c->graph, c->workspace, &c->request->for_legs, ends, path, &c->report->timing);
    if (status == RVG_OK) return RVG_OK;
    *path = (rvg_path){0};
    c->report->check_failed |= status == RVG_CHECK_FAILED;
    if (s->failure == RVG_OK) s->failure = status;
    return is_verdict(status) ? RVG_OK : status;
}

/* *cost is the new arrival's, or infinite. */
static rvg_status arrive_from(arrival_search *s, int source, rvg_goal target, double *cost) {
    const arrival *before = &s->from->at[source];
    arrival new = {.from = source, .aim = s->aim, .driving = before->driving};
    leg ends = {.from.pose = arrival_pose(before),
                .to = target,
                .before = before->driving,
                .after = s->after};
    *cost = INFINITY;
    TRY(try_leg(s, ends, &new.leg));
    if (new.leg.count == 0) return RVG_OK;
    rvg_status status =
        measure_path(s->problem, new.leg.poses, new.leg.count, &new.driving, &new.totals);
    if (status != RVG_OK) {
        rvg_path_free(&new.leg);
        return status;
    }
    new.totals = add_totals(before->totals, new.totals);
    new.pose_count = before->pose_count + new.leg.count - 1;
    *cost = new.totals.cost;
    offer(s, new);
    return RVG_OK;
}

static int most_promising(const arrival_search *s, const bool *planned) {
    int best = -1;
    for (int i = 0; i < s->from->count; i++)
        if (!planned[i] && (best < 0 || s->bounds[i] < s->bounds[best])) best = i;
    return best;
}

/* Plans from each earlier arrival that may be the cheapest way to the target. */
static rvg_status aim_at(arrival_search *s, rvg_goal target) {
    double best = INFINITY;
    for (int i = 0; i < s->to->count; i++)
        best = lesser(best, totals_for(s, &s->to->at[i], target.pose, s->aim).cost);
    bool planned[MAX_ARRIVALS] = {false};
    for (int source; (source = most_promising(s, planned)) >= 0; planned[source] = true) {
        if (s->bounds[source] >= best * (1 - WORTHWHILE_SAVING)) break;
        double cost;
        TRY(arrive_from(s, source, target, &cost));
        if (target.any_heading) s->bounds[source] = cost;
        best = lesser(best, cost);
    }
    s->aim++;
    return RVG_OK;
}

static rvg_status aim_at_heading(arrival_search *s, vec place, double theta, gear after) {
    rvg_pose pose = pose_at(place, wrap_angle(theta));
    if (pose_status(&s->problem->scene, pose, FOR_POSES) != RVG_OK) return RVG_OK;
    s->after = slides(s->problem) ? NO_GEAR : after;
    return aim_at(s, (rvg_goal){pose, false});
}

static vec travel_direction(rvg_pose pose, gear driving) {
    return times(rotation(pose.theta), driving == REVERSE_GEAR ? -1 : 1);
}

/* Aims at the heading by which a leg leaves. A robot that cannot slide first tries to pass through,
 * in either gear, halfway between that and the best way to arrive. */
static rvg_status aim_along(arrival_search *s, const rvg_path *leaving) {
    const rvg_drive *drive = &s->problem->rules.drive;
    rvg_pose out = leaving->poses[0];
    step first = path_step(drive->type, out, leaving->poses[leaving->count > 1]);
    const arrival *best = &s->to->at[0];
    vec through = plus(travel_direction(arrival_pose(best), best->driving),
                       travel_direction(out, gear_of_step(&first)));
    double theta = atan2(through.y, through.x);
    if (!slides(s->problem)) TRY(aim_at_heading(s, position(out), theta, FORWARD_GEAR));
    if (!slides(s->problem) && !drive->forward_only)
        TRY(aim_at_heading(s, position(out), theta + PI, REVERSE_GEAR));
    return aim_at_heading(s, position(out), out.theta, gear_of_step(&first));
}

static rvg_status aim_at_departure(arrival_search *s, rvg_goal place, rvg_goal next) {
    /* With both ends open, a holonomic robot keeps whatever heading it is given. */
    if (slides(s->problem) && next.any_heading) return RVG_OK;
    rvg_path leaving;
    TRY(try_leg(s, (leg){.from = place, .to = next}, &leaving));
    rvg_status status = leaving.count > 0 ? aim_along(s, &leaving) : RVG_OK;
    rvg_path_free(&leaving);
    return status;
}

/* If the next stop lies behind the robot, to arrive in the other gear may save a cusp. */
static rvg_status aim_at_other_gear(arrival_search *s, rvg_pose via, vec next) {
    gear driving = s->to->at[0].driving;
    if (s->to->count > 1 || dot(travel_direction(via, driving), minus(next, position(via))) >= 0)
        return RVG_OK;
    s->after = driving == REVERSE_GEAR ? FORWARD_GEAR : REVERSE_GEAR;
    double cost;
    s->aim = 0;
    return arrive_from(s, s->to->at[0].from, (rvg_goal){via, false}, &cost);
}

static bool has_arrival_in(const arrival_search *s, span range) {
    for (int i = 0; i < s->to->count; i++)
        if (fabs(wrap_angle(arrival_pose(&s->to->at[i]).theta - range_middle(range))) <=
            (range.high - range.low) / 2)
            return true;
    return false;
}

static rvg_status aim_at_ranges(arrival_search *s, vec place) {
    if (can_spin(&s->problem->scene, place)) return RVG_OK;
    heading_ranges ranges;
    TRY(free_heading_ranges(&s->problem->scene, place, s->problem->cancel, &ranges));
    for (int i = 0; i < ranges.count && i < MAX_ARRIVALS; i++)
        if (slides(s->problem) || !has_arrival_in(s, ranges.at[i]))
            TRY(aim_at_heading(s, place, range_middle(ranges.at[i]), NO_GEAR));
    return RVG_OK;
}

bool looks_ahead(const planning_problem *problem, rvg_goal via) {
    if (!via.any_heading) return !slides(problem) && !problem->rules.drive.forward_only;
    return !slides(problem) || turn_cost(problem, 1) > 0 ||
           !can_spin(&problem->scene, position(via.pose));
}

rvg_status find_arrivals(const leg_context *context, const arrival_list *from, rvg_goal place,
                         const rvg_goal *next, arrival_list *to) {
    assert(from->count > 0 && to->count == 0);
    arrival_search s = {context, &context->request->problem, from, to, .is_goal = !next};
    for (int i = 0; i < from->count; i++) {
        double apart = distance(position(arrival_pose(&from->at[i])), position(place.pose));
        s.bounds[i] = from->at[i].totals.cost + least_cost(s.problem, apart);
    }
    TRY(aim_at(&s, place));
    if (to->count == 0) return s.failure;
    if (!next || !looks_ahead(s.problem, place)) return RVG_OK;
    if (!place.any_heading) return aim_at_other_gear(&s, place.pose, position(next->pose));
    TRY(aim_at_departure(&s, place, *next));
    return aim_at_ranges(&s, position(place.pose));
}

void arrivals_clear(arrival_list *list) {
    while (list->count > 0) rvg_path_free(&list->at[--list->count].leg);
}
