/* Shortcuts first, then descents with an ever smaller trust region. */
#include "core/refine/refine.h"

#include <assert.h>

#include "core/base/status.h"
#include "core/refine/shortcuts.h"
#include "core/refine/subdivide.h"

/* After how many blocked shortcuts in a row a pose stops looking further. Patience pays on a route
 * that gets no descent, or has many poses close together. */
#define HASTY 2
#define PATIENT 8

/* A route with this many steps under this length, in radii, follows a finely drawn curve. It gets
 * a descent at this trust before anything else. */
#define DENSE_STEPS 12
#define DENSE_STEP_LENGTH 0.05
#define DENSE_TRUST 0.2

/* Corners are cut until a pass gains less than this, in radii of cost. A robot that turns on the
 * spot gets no descent afterwards, and so goes on for longer. */
#define MAX_PASSES 8
#define MIN_CUTTING_GAIN 0.3
#define MIN_CUTTING_GAIN_ON_SPOT 0.01

/* The first descent's trust, in radii and radians. The graph's headings are up to 5 degrees off. */
#define FIRST_TRUST 0.13

/* A first descent that gains this share of the cost is pulling in a detour, and is run again. */
#define DETOUR_GAIN 0.01

/* The trust then shrinks, and the margin to the walls with its square. What a stage gains is
 * therefore several times what is left for the next, which runs only if that is worth its time.
 * Needless poses go while there is still a margin for shortcuts to pass in. */
static const struct stage {
    double trust;
    double min_gain; /* of the stage before, as a share of the cost */
    bool simplifies;
} LATER_STAGES[] = {{0.08, -INFINITY, false}, {0.03, 5e-4, true}, {0.012, 1.5e-3, false}};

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

static double score(const progress *p) {
    return scaled_cost(&p->terms, p->way);
}

static rvg_status keep_if_best(progress *p) {
    double now = score(p);
    if (now > p->best || cost_of(p->task->weights, route_travel(p->way)) > p->limit) return RVG_OK;
    p->best = now;
    TRY_MEMORY(route_copy(&p->refiner->best, p->way));
    return RVG_OK;
}

static rvg_status split_steps(progress *p, split_rule rule) {
    return subdivide_route(p->task, p->way, &p->refiner->trial, rule,
                           p->refiner->descent.splits.at);
}

static rvg_status shorten(progress *p, size_t patience) {
    TRY(take_shortcuts(p->task, p->way, &p->refiner->trial, patience));
    return keep_if_best(p);
}

/* Drops the turns and the poses that the route does not need. */
static rvg_status simplify(progress *p) {
    even_out_headings(p->task, p->way);
    return shorten(p, 1);
}

static rvg_status cut_corners(progress *p) {
    double min_gain = p->task->turn_on_spot ? MIN_CUTTING_GAIN_ON_SPOT : MIN_CUTTING_GAIN;
    size_t patience = p->task->turn_on_spot ? PATIENT : HASTY;
    TRY(shorten(p, patience));
    for (int pass = 0; pass < MAX_PASSES; pass++) {
        double before = score(p);
        TRY(split_steps(p, SPLIT_IN_HALF));
        TRY(shorten(p, patience));
        if (before - score(p) < min_gain) break;
    }
    return RVG_OK;
}

/* *gain is a share of the cost. */
static rvg_status run_stage(progress *p, split_rule rule, double trust, double *gain) {
    double before = score(p);
    TRY(split_steps(p, rule));
    p->terms.trust = trust;
    TRY(descend(&p->refiner->descent, p->task, &p->terms, p->way));
    *gain = before > 0 ? 1 - score(p) / before : 0;
    return keep_if_best(p);
}

static bool is_dense(const progress *p) {
    size_t short_steps = 0;
    for (size_t i = 1; i < p->way->count; i++) {
        double length = distance(position(p->way->at[i - 1]), position(p->way->at[i]));
        short_steps += length > 0 && length < DENSE_STEP_LENGTH * p->terms.radius;
    }
    return short_steps >= DENSE_STEPS;
}

/* A descent moves a pose only so far, so a long detour is pulled in by cutting its corners. */
static rvg_status run_first_stage(progress *p) {
    for (int pass = 0; pass < MAX_PASSES; pass++) {
        double gain;
        if (pass > 0) TRY(cut_corners(p));
        TRY(run_stage(p, SPLIT_IN_HALF, FIRST_TRUST, &gain));
        if (gain < DETOUR_GAIN && p->refiner->descent.has_converged) break;
    }
    return RVG_OK;
}

static rvg_status run_stages(progress *p) {
    double gain = 0;
    /* Round a finely drawn curve the route has a pose at every corner, which makes each round slow.
     * All of them touch, so no shortcut is free until a descent has moved them off the wall. */
    if (is_dense(p)) {
        TRY(run_stage(p, SPLIT_TURNS, DENSE_TRUST, &gain));
        TRY(shorten(p, PATIENT));
    }
    TRY(run_first_stage(p));
    for (size_t i = 0; i < sizeof LATER_STAGES / sizeof *LATER_STAGES; i++) {
        const struct stage *s = &LATER_STAGES[i];
        if (gain < s->min_gain) break;
        if (s->simplifies) TRY(simplify(p));
        TRY(run_stage(p, SPLIT_AT_CONTACT, s->trust, &gain));
    }
    return RVG_OK;
}

static rvg_status simplify_best(progress *p) {
    TRY_MEMORY(route_copy(p->way, &p->refiner->best));
    p->best = INFINITY; /* so that rounding cannot keep the poses that go */
    return simplify(p);
}

static rvg_status optimize(progress *p, bool length_hardly_counts) {
    TRY(shorten(p, HASTY));
    TRY(run_stages(p));
    TRY(simplify_best(p));
    if (!length_hardly_counts) return RVG_OK;
    /* The rotation is now the least, so length can have its full weight at these headings. */
    p->terms.keep_headings = true;
    p->terms.weights = (weights){1, 0};
    p->best = score(p);
    TRY(run_stages(p));
    return simplify_best(p);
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
    TRY(task->turn_on_spot ? cut_corners(&p) : optimize(&p, ratio == 1 / MIN_WEIGHT_RATIO));
    TRY_MEMORY(route_copy(way, &r->best));
    return RVG_OK;
}

void refiner_free(refiner *r) {
    free(r->trial.at);
    free(r->best.at);
    descent_free(&r->descent);
}
