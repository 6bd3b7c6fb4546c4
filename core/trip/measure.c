#include "core/trip/measure.h"

#include "core/base/status.h"
#include "core/cost/totals.h"
#include "core/timing/profile.h"

/* A share. Costs this close differ only by rounding. */
#define SAME_COST 1e-12

rvg_totals timed_totals(const planning_problem *problem, const rvg_pose *poses, size_t count,
                        gear *driving, double duration) {
    rvg_totals totals = path_totals(problem, poses, count, driving);
    totals.duration = duration;
    if (problem->costs.minimize_time) totals.cost = duration;
    return totals;
}

rvg_status measure_path(const planning_problem *problem, const rvg_pose *poses, size_t count,
                        gear *driving, rvg_totals *totals) {
    speed_profile profile = {0};
    rvg_status status =
        has_limits(&problem->rules) ? profile_make(&profile, problem, poses, count) : RVG_OK;
    if (status == RVG_OK)
        *totals = timed_totals(problem, poses, count, driving, profile_duration(&profile));
    profile_free(&profile);
    return status;
}

rvg_totals add_totals(rvg_totals a, rvg_totals b) {
    return (rvg_totals){.length = a.length + b.length,
                        .reverse_length = a.reverse_length + b.reverse_length,
                        .rotation = a.rotation + b.rotation,
                        .cusps = a.cusps + b.cusps,
                        .duration = a.duration + b.duration,
                        .cost = a.cost + b.cost};
}

bool is_cheaper(const rvg_costs *costs, const rvg_totals *a, const rvg_totals *b) {
    bool has_tie_break = costs->alpha == 0 || costs->beta == 0;
    if (!has_tie_break || fabs(a->cost - b->cost) > SAME_COST * lesser(a->cost, b->cost))
        return a->cost < b->cost;
    return costs->alpha == 0 ? a->length < b->length : a->rotation < b->rotation;
}

double least_cost(const planning_problem *problem, double length) {
    const rvg_limits *limits = &problem->rules.limits;
    if (problem->costs.minimize_time) return length / greater(limits->speed, limits->reverse_speed);
    return problem->costs.alpha * zones_least_factor(problem->rules.zones) * length;
}
