/* Shortcuts first, then rounds of small changes to all poses at once. Each change is proposed from
 * linear constraints, and taken only as far as the exact check allows. */
#include "core/refine/refine.h"

#include "core/base/status.h"
#include "core/refine/cuts.h"
#include "core/refine/shortcuts.h"

#define WINDOW 24 /* poses that a shortcut may span */
#define MAX_ROUNDS 12
#define MAX_CUTTING_PASSES 8
/* The least that a radian weighs against a radius of length, and the other way round. */
#define SLIGHT 0.01
/* The solver's margins suit weights up to this. */
#define HEAVY 10

typedef struct {
    refiner *refiner;
    const refinement *task;
    route *way;
    proposal terms;
    double limit; /* the request's cost of the graph's route */
    double best;  /* the lowest score within that limit */
} progress;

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

static rvg_status cut(progress *p, cut_rule rule) {
    cutting how = {rule, &p->refiner->constraints, p->terms.trust.turn / 2};
    return cut_steps(p->task, p->way, &p->refiner->trial, &how);
}

static rvg_status cut_corners(progress *p) {
    TRY(take_shortcuts(p->task, p->way, &p->refiner->trial, WINDOW));
    for (int pass = 0; pass < MAX_CUTTING_PASSES; pass++) {
        double before = score(p);
        TRY(cut(p, IN_HALF));
        TRY(take_shortcuts(p->task, p->way, &p->refiner->trial, WINDOW / 4));
        if (before - score(p) < (p->task->turn_on_spot ? 0.01 : 0.3)) break;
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

/* The poses of a blocked step take less of their change, and in the end none, which is clear. */
static rvg_status take_changes(progress *p) {
    size_t count = p->way->count;
    TRY_MEMORY(RESIZE(p->refiner->shares, count));
    double *shares = p->refiner->shares.at;
    for (size_t i = 0; i < count; i++) {
        const unknown *x = &p->refiner->solver.unknowns.at[3 * i];
        shares[i] = isfinite(x[0].change + x[1].change + x[2].change);
    }
    for (size_t i = 0; i + 1 < count;) {
        double most = greater(shares[i], shares[i + 1]), less = most > 0.2 ? most / 2 : 0;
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

static rvg_status improve(progress *p) {
    refiner *r = p->refiner;
    TRY(cancel_status(p->task->cancel));
    TRY(gather_constraints(p->task->scene, p->way, p->terms.trust, &r->constraints));
    TRY(solve_changes(&r->solver, &p->terms, p->way, &r->constraints));
    TRY(take_changes(p));
    return keep_if_best(p);
}

static rvg_status thin_out(progress *p) {
    even_out_headings(p->task, p->way);
    return take_shortcuts(p->task, p->way, &p->refiner->trial, WINDOW / 4);
}

/* Stays at one trust while that pays. A gain of a whole stride shows a detour, and doubles it. */
static rvg_status settle(progress *p, double trust, bool is_first) {
    p->terms.trust = (trust_box){trust, trust};
    for (int round = 1; round <= MAX_ROUNDS; round++) {
        double before = score(p), *stride = &p->terms.trust.move;
        TRY(improve(p));
        double gain = before - score(p);
        if ((round > 1 || !is_first) && *stride == trust && gain < 0.3 * trust) break;
        *stride = gain > *stride && is_first ? 2 * *stride : greater(trust, *stride / 4);
    }
    return RVG_OK;
}

/* Round a finely drawn curve every pose touches, so none can be cut out until all have a margin.
 * The rounds that follow would take long over so many. */
static rvg_status loosen(progress *p) {
    size_t crowded = 0;
    for (size_t i = 1; i < p->way->count; i++) {
        double length = distance(position(p->way->at[i - 1]), position(p->way->at[i]));
        crowded += length > 0 && length < 0.05 * p->terms.radius;
    }
    if (crowded < WINDOW / 2) return RVG_OK;
    p->terms.trust = (trust_box){0.2, 0.2};
    TRY(cut(p, ONLY_TURNS));
    TRY(improve(p));
    return take_shortcuts(p->task, p->way, &p->refiner->trial, 4 * (size_t)WINDOW);
}

/* Poses are added where the route presses on an obstacle while the changes are large. Those that do
 * little go again while there is still a margin to take them out in. */
static rvg_status descend(progress *p) {
    static const struct {
        double trust;
        cut_rule cuts;
        bool thins;
    } stages[] = {{0.35, NEAR_THE_ENDS, false}, {0.18, AT_PRESSURE, false},
                  {0.09, AT_PRESSURE, false},   {0.07, ONLY_TURNS, true},
                  {0.03, ONLY_TURNS, false},    {0.01, ONLY_TURNS, false}};
    TRY(loosen(p));
    for (size_t i = 0; i < sizeof stages / sizeof *stages; i++) {
        if (stages[i].thins) TRY(thin_out(p));
        TRY(cut(p, stages[i].cuts));
        TRY(settle(p, stages[i].trust, i == 0));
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
    double radius = task->scene->robot->radius;
    double alpha = task->weights.alpha * radius, beta = task->weights.beta;
    double ratio = clamp(beta / alpha, SLIGHT, 1 / SLIGHT), scale = lesser(1, HEAVY / ratio);
    progress p = {.refiner = r,
                  .task = task,
                  .way = way,
                  .best = INFINITY,
                  .terms = {.weights = {scale, scale * ratio},
                            .radius = radius,
                            .any_heading = task->any_heading},
                  .limit = cost_of(task->weights, route_travel(way)) * (1 + 1e-13)};
    TRY(keep_if_best(&p));
    TRY(cut_corners(&p));
    if (!task->turn_on_spot) {
        TRY(descend(&p));
        if (ratio == 1 / SLIGHT) { /* rotation is settled, and length gets its full say */
            TRY(polish(&p));
            p.terms.keep_headings = true;
            p.terms.weights = (weights){1, 0};
            p.best = score(&p);
            TRY(descend(&p));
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
