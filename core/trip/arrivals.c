/* A via of any heading is first reached with its heading left open. That gives a lower bound on the
 * leg from each earlier arrival, so most legs to fixed headings need not be planned. The headings
 * that are then tried are the best to leave by, the one halfway between that and the best to arrive
 * by, and one in each range of headings that the walls keep apart. */
#include "core/trip/arrivals.h"

#include <assert.h>

#include "core/base/status.h"
#include "core/collision/headings.h"
#include "core/collision/motion.h"
#include "core/plan/leg.h"
#include "core/trip/measure.h"
#include "core/trip/resolution.h"

/* A share of the cost so far. A leg that could save less is not planned. */
#define WORTHWHILE_SAVING 1e-4
/* The same in turning lengths, beside a driven robot's via of any heading, where refining the
 * joined legs makes up for it. */
#define LOCAL_SAVING 0.5
/* A search's path costs at most about this many times what it will when it is refined. */
#define REFINING_GAIN 1.3
/* In radians. Refining closes this much between the headings of arriving and of leaving. */
#define SIMILAR_HEADING 0.3
/* In turning lengths. The two ends of a longer leg with room to turn do not affect each other, so
 * one earlier arrival is the best for every heading, unless a heading costs as long a detour. */
#define LONG_LEG 6

typedef struct {
    const leg_context *context;
    const planning_problem *problem;
    const arrival_list *from;
    arrival_list *to;
    bool is_goal;
    double bounds[MAX_ARRIVALS]; /* the least total cost by way of each earlier arrival */
    double slack;                /* the least saving that another leg is planned for */
    bool is_long;                /* the last leg that was found */
    int attempt;                 /* the number of the heading that is being tried */
    gear after;                  /* in which the robot is expected to leave */
    rvg_status failure;
} arrival_search;

/* The scale of a driven robot's manoeuvres. */
static double turning_length(const planning_problem *problem) {
    return problem->rules.drive.turning_radius + problem->scene.robot->radius;
}

static double turn_cost(const planning_problem *problem, double turn) {
    return problem->costs.minimize_time ? turn / problem->rules.limits.turn_rate
                                        : turn * problem->costs.beta;
}

/* The totals of an arrival that goes on to the pose that is aimed at; of infinite cost if it is of
 * no use for that. Only a holonomic robot is turned on the spot: for another that is a kink. */
static rvg_totals totals_for(const arrival_search *s, const arrival *a, rvg_pose pose,
                             int attempt) {
    rvg_totals totals = a->totals;
    if (s->is_goal || a->attempt == attempt) return totals;
    step turn = path_step(RVG_HOLONOMIC, arrival_pose(a), pose);
    bool can_turn =
        is_holonomic(s->problem) && step_is_clear(&s->problem->scene, &turn, FOR_PLANNING);
    totals.rotation += fabs(turn.turn);
    totals.cost += can_turn ? turn_cost(s->problem, fabs(turn.turn)) : INFINITY;
    return totals;
}

static bool makes_needless(const arrival_search *s, const arrival *a, const arrival *other) {
    /* A holonomic robot's open arrivals may lie in ranges of headings that are apart. */
    int attempt = is_holonomic(s->problem) && other->attempt == 0 ? -1 : other->attempt;
    rvg_totals totals = totals_for(s, a, arrival_pose(other), attempt);
    return (s->is_goal || a->driving == other->driving) &&
           !is_cheaper(&s->problem->costs, &other->totals, &totals);
}

/* Adds an arrival unless another makes it needless, and takes over its leg either way. */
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

/* Plans and measures a->leg, from the gear a->driving. With no path it stays empty, which is no
 * failure. */
static rvg_status try_leg(arrival_search *s, const planning_problem *problem, leg ends,
                          arrival *a) {
    const leg_context *c = s->context;
    TRY(cancel_status(problem->cancel));
    rvg_status status =
        plan_leg(c->graph, c->workspace, problem, ends, &a->leg, &c->report->timing);
    if (status == RVG_OK)
        status = measure_path(s->problem, a->leg.poses, a->leg.count, &a->driving, &a->totals);
    if (status == RVG_OK) return RVG_OK;
    rvg_path_free(&a->leg);
    c->report->check_failed |= status == RVG_CHECK_FAILED;
    if (s->failure == RVG_OK) s->failure = status;
    return is_verdict(status) ? RVG_OK : status;
}

/* A search only estimates a duration. So where time counts the cheapest leg is timed too, and the
 * trip is never slower for asking. */
static rvg_status best_leg(arrival_search *s, leg ends, arrival *a) {
    planning_problem problem = s->context->request->for_legs;
    arrival cheapest = *a;
    TRY(try_leg(s, &problem, ends, a));
    if (!problem.costs.minimize_time || a->leg.count == 0) return RVG_OK;
    problem.costs.minimize_time = false;
    rvg_status status = try_leg(s, &problem, ends, &cheapest);
    if (status != RVG_OK || (cheapest.leg.count > 0 && cheapest.totals.cost < a->totals.cost)) {
        rvg_path_free(&a->leg);
        *a = cheapest;
    } else {
        rvg_path_free(&cheapest.leg);
    }
    return status;
}

/* For a leg that is of no use above this cost: the objective at which its search may stop, or 0 for
 * no limit. */
static double search_limit(const planning_problem *problem, double cost) {
    const rvg_costs *costs = &problem->costs;
    if (isinf(cost) || costs->minimize_time || costs->preferred_clearance > 0 || costs->alpha == 0)
        return 0;
    return REFINING_GAIN * (cost / costs->alpha + turning_length(problem));
}

static bool passes_open_floor(const planning_problem *problem, const rvg_path *path) {
    for (size_t i = 1; i < path->count; i++) {
        step motion = path_step(problem->rules.drive.type, path->poses[i - 1], path->poses[i]);
        if (can_spin(&problem->scene, position(motion.to)) ||
            can_spin(&problem->scene, position(step_pose(&motion, 0.5))))
            return true;
    }
    return false;
}

/* *cost is the new arrival's. It is infinite with no path, and may be for one dearer than `most`.
 */
static rvg_status arrive_from(arrival_search *s, int source, rvg_goal target, double most,
                              double *cost) {
    const arrival *before = &s->from->at[source];
    arrival new = {.from = source, .attempt = s->attempt, .driving = before->driving};
    leg ends = {.from.pose = arrival_pose(before),
                .to = target,
                .before = before->driving,
                .after = s->after,
                .most = search_limit(s->problem, most - before->totals.cost)};
    *cost = INFINITY;
    TRY(best_leg(s, ends, &new));
    if (new.leg.count == 0) return RVG_OK;
    s->is_long = !is_holonomic(s->problem) &&
                 new.totals.length > turning_length(s->problem) *
                                         LONG_LEG &&passes_open_floor(s->problem, &new.leg);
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
        best = lesser(best, totals_for(s, &s->to->at[i], target.pose, s->attempt).cost);
    bool planned[MAX_ARRIVALS] = {false};
    for (int source; (source = most_promising(s, planned)) >= 0; planned[source] = true) {
        if (s->bounds[source] + s->slack >= best * (1 - WORTHWHILE_SAVING)) break;
        double cost;
        TRY(arrive_from(s, source, target, best, &cost));
        /* One that was cut short at `best` may still be the way to another heading. */
        if (target.any_heading) s->bounds[source] = isinf(cost) ? best : cost;
        best = lesser(best, cost);
        double manoeuvre = least_cost(s->problem, LONG_LEG * turning_length(s->problem));
        if (s->attempt > 0 && cost < s->bounds[source] + manoeuvre && s->is_long) break;
    }
    s->attempt++;
    return RVG_OK;
}

static rvg_status aim_at_heading(arrival_search *s, vec place, double theta, gear after) {
    rvg_pose pose = pose_at(place, wrap_angle(theta));
    if (pose_status(&s->problem->scene, pose, FOR_POSES) != RVG_OK) return RVG_OK;
    s->after = is_holonomic(s->problem) ? NO_GEAR : after;
    return aim_at(s, (rvg_goal){pose, false});
}

static vec travel_direction(rvg_pose pose, gear driving) {
    return times(rotation(pose.theta), driving == REVERSE_GEAR ? -1 : 1);
}

/* Aims at the heading by which a leg leaves. A robot that cannot slide first tries to pass through
 * halfway between that and the best way to arrive, in the gear of each. */
static rvg_status aim_along(arrival_search *s, const rvg_path *leaving) {
    rvg_pose out = leaving->poses[0], in = arrival_pose(&s->to->at[0]);
    vec place = position(out);
    if (is_holonomic(s->problem)) return aim_at_heading(s, place, out.theta, NO_GEAR);
    gear arriving = s->to->at[0].driving, departing = NO_GEAR;
    for (size_t i = 0; departing == NO_GEAR && i + 1 < leaving->count; i++)
        departing = gear_leaving(s->problem->rules.drive.type, leaving->poses, i);
    double turn = fabs(turn_between(in, out));
    if (arriving == departing && turn < SIMILAR_HEADING) return RVG_OK;
    vec through = plus(travel_direction(in, arriving), travel_direction(out, departing));
    double theta = atan2(through.y, through.x);
    if (arriving != REVERSE_GEAR || departing != REVERSE_GEAR)
        TRY(aim_at_heading(s, place, theta, FORWARD_GEAR));
    if (arriving == REVERSE_GEAR || departing == REVERSE_GEAR)
        TRY(aim_at_heading(s, place, theta + PI, REVERSE_GEAR));
    return aim_at_heading(s, place, out.theta, departing);
}

/* *is_enough says that no later stop can want yet another heading here: the next has its own, or
 * the robot can turn round on the way to it. */
static rvg_status aim_at_departure(arrival_search *s, rvg_goal place, rvg_goal next,
                                   bool *is_enough) {
    *is_enough = false;
    /* With both ends open, a holonomic robot keeps whatever heading it is given. */
    if (is_holonomic(s->problem) && next.any_heading) return RVG_OK;
    arrival leaving = {0};
    TRY(try_leg(s, &s->context->request->for_legs, (leg){.from = place, .to = next}, &leaving));
    if (leaving.leg.count == 0) return RVG_OK;
    if (!is_holonomic(s->problem)) {
        s->to->least_onward = leaving.totals.cost;
        *is_enough = !next.any_heading || passes_open_floor(s->problem, &leaving.leg);
    }
    rvg_status status = aim_along(s, &leaving.leg);
    rvg_path_free(&leaving.leg);
    return status;
}

/* If the next stop lies behind the robot, to arrive in the other gear may save a cusp. */
static rvg_status aim_at_other_gear(arrival_search *s, rvg_pose via, vec next) {
    gear driving = s->to->at[0].driving;
    if (s->to->count > 1 || dot(travel_direction(via, driving), minus(next, position(via))) >= 0)
        return RVG_OK;
    s->after = driving == REVERSE_GEAR ? FORWARD_GEAR : REVERSE_GEAR;
    double cost,
        most = s->to->at[0].totals.cost + s->problem->costs.alpha * s->problem->costs.cusp_length;
    s->attempt = 0;
    return arrive_from(s, s->to->at[0].from, (rvg_goal){via, false}, most, &cost);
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
        if (is_holonomic(s->problem) || !has_arrival_in(s, ranges.at[i]))
            TRY(aim_at_heading(s, place, range_middle(ranges.at[i]), NO_GEAR));
    return RVG_OK;
}

bool looks_ahead(const planning_problem *problem, rvg_goal via) {
    if (!via.any_heading) return !is_holonomic(problem) && !problem->rules.drive.forward_only;
    return !is_holonomic(problem) || turn_cost(problem, 1) > 0 ||
           !can_spin(&problem->scene, position(via.pose));
}

rvg_status find_arrivals(const leg_context *context, const arrival_list *from, rvg_goal place,
                         const rvg_goal *next, arrival_list *to) {
    assert(from->count > 0 && to->count == 0);
    arrival_search s = {context, &context->request->problem, from, to, .is_goal = !next};
    for (int i = 0; i < from->count; i++) {
        double apart = distance(position(arrival_pose(&from->at[i])), position(place.pose));
        s.bounds[i] =
            from->at[i].totals.cost + greater(least_cost(s.problem, apart), from->least_onward);
    }
    if (!is_holonomic(s.problem) && (from->least_onward > 0 || (next && place.any_heading)))
        s.slack = least_cost(s.problem, LOCAL_SAVING * turning_length(s.problem));
    TRY(aim_at(&s, place));
    if (to->count == 0) return s.failure;
    if (!next || !looks_ahead(s.problem, place)) return RVG_OK;
    if (!place.any_heading) return aim_at_other_gear(&s, place.pose, position(next->pose));
    bool is_enough;
    TRY(aim_at_departure(&s, place, *next, &is_enough));
    return is_enough ? RVG_OK : aim_at_ranges(&s, position(place.pose));
}

void arrivals_clear(arrival_list *list) {
    list->least_onward = 0;
    while (list->count > 0) rvg_path_free(&list->at[--list->count].leg);
}
