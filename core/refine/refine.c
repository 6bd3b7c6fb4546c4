/* Shortcuts first, then rounds of small changes to all poses at once. Each change is proposed from
 * linear constraints, and taken only as far as the exact check allows. */
#include "core/refine/refine.h"

#include <assert.h>

#include "core/base/status.h"
#include "core/refine/shortcuts.h"
#include "core/refine/subdivide.h"

/* How many poses a shortcut may skip: on the graph's route, on one that has been shortened before,
 * and on one that follows a finely drawn curve. */
#define WIDE_WINDOW 24
#define NARROW_WINDOW 6
#define DENSE_WINDOW 96

/* A route with this many steps under this length, in radii, follows a finely drawn curve. It gets
 * one round at this trust before anything else. */
#define DENSE_STEPS 12
#define DENSE_STEP_LENGTH 0.05
#define DENSE_TRUST 0.2

/* Corners are cut until a pass gains less than this, in radii of cost. A robot that turns on the
 * spot gets no rounds afterwards, and so goes on for longer. */
#define MAX_CUTTING_PASSES 8
#define MIN_CUTTING_GAIN 0.3
#define MIN_CUTTING_GAIN_ON_SPOT 0.01

/* A stage ends when a round gains less than this share of its trust. */
#define MAX_ROUNDS 12
#define MIN_ROUND_GAIN 0.3

/* A blocked pose halves its share of a change down to this, and then takes none. */
#define MIN_SHARE 0.2

/* The least that a radian weighs against a radius of length, and the other way round, so that a
 * weight of 0 still breaks ties. The solver's margins suit weights up to MAX_WEIGHT. */
#define MIN_WEIGHT_RATIO 0.01
#define MAX_WEIGHT 10

/* The share by which rounding may raise a cost that has not changed. */
#define COST_ROUNDING 1e-13

typedef struct {
    refiner *refiner;
    const refinement *task;
    route *way;
    subproblem terms;
    double limit; /* the request's cost of the graph's route */
    double best;  /* the lowest score within that limit */
} progress;

/* The cost that the refiner lowers: in radii, and with neither weight 0. */
static double score(const progress *p) {
    rvg_travel travel = route_travel(p->way);
    travel.length /= p->terms.radius;
    return cost_of(p->terms.weights, travel);
}

static rvg_status keep_if_best(progress *p) {
    if (score(p) > p->best || cost_of(p->task->weights, route_travel(p->way)) > p->limit)
        return RVG_OK;
    p->best = score(p);
    TRY_MEMORY(route_copy(&p->refiner->best, p->way));
    return RVG_OK;
}

static rvg_status split_steps(progress *p, split_rule rule) {
    splitting how = {rule, &p->refiner->constraints, p->terms.trust.turn / 2};
    return subdivide_route(p->task, p->way, &p->refiner->trial, &how);
}

static rvg_status cut_corners(progress *p) {
    TRY(take_shortcuts(p->task, p->way, &p->refiner->trial, WIDE_WINDOW));
    for (int pass = 0; pass < MAX_CUTTING_PASSES; pass++) {
        double before = score(p);
        TRY(split_steps(p, SPLIT_IN_HALF));
        TRY(take_shortcuts(p->task, p->way, &p->refiner->trial, NARROW_WINDOW));
        if (before - score(p) <
            (p->task->turn_on_spot ? MIN_CUTTING_GAIN_ON_SPOT : MIN_CUTTING_GAIN))
            break;
    }
    return keep_if_best(p);
}

static rvg_pose changed_pose(const progress *p, size_t i) {
    const unknown *x = &p->refiner->solver.unknowns.at[3 * i];
    double share = p->refiner->shares.at[i], radius = p->terms.radius;
    rvg_pose pose = p->way->at[i];
    if (share == 0) return pose;
    return (rvg_pose){pose.x + share * radius * x[0].change, pose.y + share * radius * x[1].change,
                      pose.theta + share * x[2].change};
}

/* Applies the proposed changes. The two poses of a blocked step take ever less of theirs; with
 * none, the step is as it was, and so clear. */
static rvg_status take_changes(progress *p) {
    size_t count = p->way->count;
    TRY_MEMORY(RESIZE(p->refiner->shares, count));
    double *shares = p->refiner->shares.at;
    for (size_t i = 0; i < count; i++) {
        const unknown *x = &p->refiner->solver.unknowns.at[3 * i];
        shares[i] = isfinite(x[0].change + x[1].change + x[2].change);
    }
    for (size_t i = 0; i + 1 < count;) {
        double most = greater(shares[i], shares[i + 1]), less = most > MIN_SHARE ? most / 2 : 0;
        if (most == 0 || can_move(p->task->scene, changed_pose(p, i), changed_pose(p, i + 1))) {
            i++;
            continue;
        }
        shares[i + 1] = lesser(shares[i + 1], less);
        if (shares[i] <= less) continue;
        shares[i] = less;
        if (i > 0) i--;
    }
    for (size_t i = 0; i < count; i++) p->way->at[i] = changed_pose(p, i);
    return RVG_OK;
}

static rvg_status run_round(progress *p) {
    refiner *r = p->refiner;
    TRY(cancel_status(p->task->cancel));
    TRY(gather_constraints(p->task->scene, p->way, p->terms.trust, &r->constraints));
    TRY(solve_changes(&r->solver, &p->terms, p->way, &r->constraints));
    TRY(take_changes(p));
    return keep_if_best(p);
}

static rvg_status thin_out(progress *p) {
    even_out_headings(p->task, p->way);
    return take_shortcuts(p->task, p->way, &p->refiner->trial, NARROW_WINDOW);
}

/* Runs rounds while they pay. In the first stage, a gain of more than the trust means that a detour
 * is being pulled in, so the poses may move twice as far in the next round. */
static rvg_status optimize_at_trust(progress *p, double trust, bool is_first) {
    p->terms.trust = (trust_region){trust, trust};
    for (int round = 1; round <= MAX_ROUNDS; round++) {
        double before = score(p), *move = &p->terms.trust.move;
        TRY(run_round(p));
        double gain = before - score(p);
        if ((round > 1 || !is_first) && *move == trust && gain < MIN_ROUND_GAIN * trust) break;
        *move = gain > *move && is_first ? 2 * *move : greater(trust, *move / 4);
    }
    return RVG_OK;
}

/* Round a finely drawn curve the route has a pose at every corner, which would make each round
 * slow. All of them touch, so no shortcut is free until one round has moved them off the wall. */
static rvg_status thin_dense_route(progress *p) {
    size_t short_steps = 0;
    for (size_t i = 1; i < p->way->count; i++) {
        double length = distance(position(p->way->at[i - 1]), position(p->way->at[i]));
        short_steps += length > 0 && length < DENSE_STEP_LENGTH * p->terms.radius;
    }
    if (short_steps < DENSE_STEPS) return RVG_OK;
    p->terms.trust = (trust_region){DENSE_TRUST, DENSE_TRUST};
    TRY(split_steps(p, SPLIT_TURNS));
    TRY(run_round(p));
    return take_shortcuts(p->task, p->way, &p->refiner->trial, DENSE_WINDOW);
}

/* The trust shrinks from stage to stage, and the margin to the walls with it. The early stages add
 * poses at contacts. The fourth removes needless ones, while the margin still lets shortcuts pass.
 */
static rvg_status run_stages(progress *p) {
    static const struct {
        double trust;
        split_rule splits;
        bool thins;
    } stages[] = {{0.35, SPLIT_NEAR_ENDS, false},  {0.18, SPLIT_AT_CONTACT, false},
                  {0.09, SPLIT_AT_CONTACT, false}, {0.07, SPLIT_TURNS, true},
                  {0.03, SPLIT_TURNS, false},      {0.01, SPLIT_TURNS, false}};
    TRY(thin_dense_route(p));
    for (size_t i = 0; i < sizeof stages / sizeof *stages; i++) {
        if (stages[i].thins) TRY(thin_out(p));
        TRY(split_steps(p, stages[i].splits));
        TRY(optimize_at_trust(p, stages[i].trust, i == 0));
    }
    return RVG_OK;
}

static rvg_status polish(progress *p) {
    TRY_MEMORY(route_copy(p->way, &p->refiner->best));
    TRY(thin_out(p));
    p->best = INFINITY;
    return keep_if_best(p);
}

rvg_status refine_route(refiner *r, const refinement *task, route *way) {
    assert(way->count >= 2);
    double radius = task->scene->robot->radius;
    double alpha = task->weights.alpha * radius, beta = task->weights.beta;
    double ratio = clamp(beta / alpha, MIN_WEIGHT_RATIO, 1 / MIN_WEIGHT_RATIO),
           scale = lesser(1, MAX_WEIGHT / ratio);
    progress p = {.refiner = r,
                  .task = task,
                  .way = way,
                  .best = INFINITY,
                  .terms = {.weights = {scale, scale * ratio},
                            .radius = radius,
                            .any_heading = task->any_heading},
                  .limit = cost_of(task->weights, route_travel(way)) * (1 + COST_ROUNDING)};
    TRY(keep_if_best(&p));
    TRY(cut_corners(&p));
    if (!task->turn_on_spot) {
        TRY(run_stages(&p));
        if (ratio == 1 / MIN_WEIGHT_RATIO) { /* length hardly counted: shorten at these headings */
            TRY(polish(&p));
            p.terms.keep_headings = true;
            p.terms.weights = (weights){1, 0};
            p.best = score(&p);
            TRY(run_stages(&p));
        }
        TRY(polish(&p));
    }
    TRY_MEMORY(route_copy(way, &r->best));
    return RVG_OK;
}

void refiner_free(refiner *r) {
    free(r->trial.at);
    free(r->best.at);
    free(r->constraints.at);
    free(r->solver.unknowns.at);
    free(r->shares.at);
}
