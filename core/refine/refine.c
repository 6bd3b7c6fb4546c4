/* Shortcuts first, then rounds of small changes to all poses at once. Each change is proposed from
 * linear constraints, and taken only as far as the exact check allows. */
#include "core/refine/refine.h"

#include "core/base/status.h"
#include "core/refine/shortcuts.h"

#define MAX_TURN 0.65 /* of a step, for its near misses to be found */
#define WINDOW 24     /* poses that a shortcut may span */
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
} session;

static double score(const session *s) {
    rvg_travel travel = route_travel(s->way);
    travel.length /= s->terms.radius;
    return cost_of(s->terms.weights, travel);
}

static rvg_status keep_if_best(session *s) {
    if (score(s) > s->best || cost_of(s->task->weights, route_travel(s->way)) > s->limit)
        return RVG_OK;
    s->best = score(s);
    TRY_MEMORY(route_copy(&s->refiner->best, s->way));
    return RVG_OK;
}

/* Writes the fractions, at most two and ascending, at which to cut step i; returns their count. */
typedef int cutter(const session *s, size_t i, double *fractions);

/* Also cuts any step that turns far. cuts may be NULL. */
static rvg_status cut_steps(session *s, cutter *cuts) {
    route *out = &s->refiner->trial, *way = s->way;
    out->count = 0;
    TRY_MEMORY(PUSH(*out, way->at[0]));
    for (size_t i = 0; i + 1 < way->count; i++) {
        double fractions[3];
        int count = cuts ? cuts(s, i, fractions) : 0;
        fractions[count++] = 1;
        for (int k = 0; k < count; k++) {
            rvg_pose from = LAST(*out), to = way->at[i + 1];
            if (k + 1 < count) to = pose_between(way->at[i], to, fractions[k]);
            int parts =
                s->task->turn_on_spot ? 1 : (int)(fabs(to.theta - from.theta) / MAX_TURN) + 1;
            for (int part = 1; part < parts; part++)
                TRY_MEMORY(PUSH(*out, pose_between(from, to, (double)part / parts)));
            TRY_MEMORY(PUSH(*out, to));
        }
    }
    TRY_MEMORY(route_copy(way, out));
    return RVG_OK;
}

static double radii_of_step(const session *s, size_t i) {
    return distance(position(s->way->at[i]), position(s->way->at[i + 1])) / s->terms.radius;
}

static int in_half(const session *s, size_t i, double *fractions) {
    fractions[0] = 0.5;
    return radii_of_step(s, i) > 1;
}

/* A route bends and turns near its contacts, which is where its poses are. */
static int near_the_ends(const session *s, size_t i, double *fractions) {
    double length = radii_of_step(s, i), end = 0.8;
    if (length < 3 * end) return in_half(s, i, fractions);
    fractions[0] = end / length;
    fractions[1] = 1 - end / length;
    return 2;
}

/* Where the solver pressed hardest on the middle of the step. */
static int at_pressure(const session *s, size_t i, double *fractions) {
    const constraint_list *all = &s->refiner->constraints;
    size_t low = 0;
    for (size_t high = all->count; low < high;) {
        size_t middle = (low + high) / 2;
        if (all->at[middle].step < i)
            low = middle + 1;
        else
            high = middle;
    }
    double length = radii_of_step(s, i), most = 0.01;
    int count = 0;
    for (const constraint *c = all->at + low; c < all->at + all->count && c->step == i; c++) {
        double gain = c->force * lesser(lesser(c->t, 1 - c->t) * length, 1);
        if (gain <= most || c->slack > 0.5 * s->terms.trust.turn) continue;
        most = gain;
        fractions[0] = c->t;
        count = 1;
    }
    return count;
}

static rvg_status cut_corners(session *s) {
    TRY(take_shortcuts(s->task, s->way, &s->refiner->trial, WINDOW));
    for (int pass = 0; pass < MAX_CUTTING_PASSES; pass++) {
        double before = score(s);
        TRY(cut_steps(s, in_half));
        TRY(take_shortcuts(s->task, s->way, &s->refiner->trial, WINDOW / 4));
        if (before - score(s) < (s->task->turn_on_spot ? 0.01 : 0.3)) break;
    }
    return keep_if_best(s);
}

static rvg_pose changed_pose(const session *s, size_t i) {
    const unknown *x = &s->refiner->solver.unknowns.at[3 * i];
    double share = s->refiner->shares.at[i], radius = s->terms.radius;
    rvg_pose pose = s->way->at[i];
    if (share == 0) return pose;
    return (rvg_pose){pose.x + share * radius * x[0].change, pose.y + share * radius * x[1].change,
                      pose.theta + share * x[2].change};
}

/* The poses of a blocked step take less of their change, and in the end none, which is clear. */
static rvg_status take_changes(session *s) {
    size_t count = s->way->count;
    TRY_MEMORY(RESIZE(s->refiner->shares, count));
    double *shares = s->refiner->shares.at;
    for (size_t i = 0; i < count; i++) {
        const unknown *x = &s->refiner->solver.unknowns.at[3 * i];
        shares[i] = isfinite(x[0].change + x[1].change + x[2].change);
    }
    for (size_t i = 0; i + 1 < count;) {
        double most = greater(shares[i], shares[i + 1]), less = most > 0.2 ? most / 2 : 0;
        if (most == 0 || can_move(s->task->scene, changed_pose(s, i), changed_pose(s, i + 1))) {
            i++;
            continue;
        }
        shares[i + 1] = lesser(shares[i + 1], less);
        if (shares[i] <= less) continue;
        shares[i] = less;
        if (i > 0) i--;
    }
    for (size_t i = 0; i < count; i++) s->way->at[i] = changed_pose(s, i);
    return RVG_OK;
}

static rvg_status improve(session *s) {
    refiner *r = s->refiner;
    TRY(cancel_status(s->task->cancel));
    TRY(gather_constraints(s->task->scene, s->way, s->terms.trust, &r->constraints));
    TRY(solve_changes(&r->solver, &s->terms, s->way, &r->constraints));
    TRY(take_changes(s));
    return keep_if_best(s);
}

static rvg_status thin_out(session *s) {
    even_out_headings(s->task, s->way);
    return take_shortcuts(s->task, s->way, &s->refiner->trial, WINDOW / 4);
}

/* Stays at one trust while that pays. A gain that large shows a detour, which gets longer strides.
 */
static rvg_status settle(session *s, double trust, bool is_first) {
    s->terms.trust = (trust_box){trust, trust};
    for (int round = 1; round <= MAX_ROUNDS; round++) {
        double before = score(s), *stride = &s->terms.trust.move;
        TRY(improve(s));
        double gain = before - score(s);
        if ((round > 1 || !is_first) && *stride == trust && gain < 0.3 * trust) break;
        *stride = gain > *stride && is_first ? 2 * *stride : greater(trust, *stride / 4);
    }
    return RVG_OK;
}

/* Poses are added where the route presses on an obstacle while the changes are large. Those that do
 * little go again while there is still a margin to take them out in. */
static rvg_status descend(session *s) {
    static const struct {
        cutter *cuts;
        double trust;
        bool thins;
    } stages[] = {{near_the_ends, 0.35, false}, {at_pressure, 0.18, false},
                  {at_pressure, 0.09, false},   {NULL, 0.07, true},
                  {NULL, 0.03, false},          {NULL, 0.01, false}};
    for (size_t i = 0; i < sizeof stages / sizeof *stages; i++) {
        if (stages[i].thins) TRY(thin_out(s));
        TRY(cut_steps(s, stages[i].cuts));
        TRY(settle(s, stages[i].trust, i == 0));
    }
    return RVG_OK;
}

static rvg_status polish(session *s) {
    TRY_MEMORY(route_copy(s->way, &s->refiner->best));
    TRY(thin_out(s));
    s->best = INFINITY;
    return keep_if_best(s);
}

rvg_status refine_route(refiner *r, const refinement *task, route *way) {
    double radius = task->scene->robot->radius;
    double alpha = task->weights.alpha * radius, beta = task->weights.beta;
    double ratio = clamp(beta / alpha, SLIGHT, 1 / SLIGHT), scale = lesser(1, HEAVY / ratio);
    session s = {.refiner = r,
                 .task = task,
                 .way = way,
                 .best = INFINITY,
                 .terms = {.weights = {scale, scale * ratio},
                           .radius = radius,
                           .any_heading = task->any_heading},
                 .limit = cost_of(task->weights, route_travel(way)) * (1 + 1e-13)};
    TRY(keep_if_best(&s));
    TRY(cut_corners(&s));
    if (!task->turn_on_spot) {
        TRY(descend(&s));
        if (ratio == 1 / SLIGHT) { /* rotation is settled, and length gets its full say */
            TRY(polish(&s));
            s.terms.keep_headings = true;
            s.terms.weights = (weights){1, 0};
            s.best = score(&s);
            TRY(descend(&s));
        }
        TRY(polish(&s));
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
