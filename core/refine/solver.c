#include "core/refine/solver.h"

#include <assert.h>

#include "core/base/status.h"

/* The dual variables need a few iterations to converge. Past the most, a new round does better. */
#define MIN_ITERATIONS 3
#define MAX_ITERATIONS 12

/* Between those, it stops once its partial steps add up to all but this share of a whole one. */
#define MAX_STEP_LEFT 0.1

/* The barrier's weight starts at this share of the trust, and ends at this share of its square,
 * because the error of a linear constraint goes with that square. */
#define FIRST_BARRIER 0.03
#define LAST_BARRIER 0.1
#define BARRIER_DECAY 0.85 /* the share of it that a full step removes */

/* The trust region's bounds get this share of the barrier: they need no margin. */
#define BOUND_BARRIER 0.09

/* Their multipliers start near the cost's usual pull on a position and on a heading, in weights of
 * length. From 0, the first Newton steps would be far too long for the trust region. */
#define MOVE_PULL 0.1
#define TURN_PULL 0.05

/* Shares of the trust: how far the kink of a length or a turn at 0 is smoothed, and the least slack
 * that a constraint starts with. */
#define SMOOTHING 0.02
#define FIRST_SLACK 0.11

/* Slacks and multipliers must stay positive. One iteration leaves at least these shares of them. */
#define MAX_SLACK_USE 0.95
#define MIN_MULTIPLIER_LEFT 0.1

/* A diagonal entry so large that its unknown does not move, and the least share of an entry that
 * rounding may leave as its pivot. */
#define FIXED_DIAGONAL 1e40
#define MIN_PIVOT 1e-14

typedef struct {
    const subproblem *terms;
    unknown *x;
    size_t count;
    constraint *constraints, *end;
    double barrier, trust;
} problem;

/* The smoothed size of a step's move (two unknowns) or turn (one), and its direction. */
static inline double measure(const problem *p, const unknown *x, int size, double *direction) {
    double smooth = SMOOTHING * p->trust, length = smooth * smooth;
    for (int k = 0; k < size; k++) {
        direction[k] = x[k].span + x[k + 3].change - x[k].change;
        length += direction[k] * direction[k];
    }
    length = sqrt(length);
    for (int k = 0; k < size; k++) direction[k] /= length;
    return length;
}

/* Adds the gradient and Hessian of a step's length or turn. Plain Newton steps overshoot where a
 * norm is near 0, so one factor of the Hessian is a dual variable that follows the direction (Chan,
 * Golub and Mulet's method for total variation). */
static inline void add_norm(const problem *p, unknown *x, int size, double weight) {
    double direction[2], stiffness = weight / measure(p, x, size, direction);
#pragma GCC unroll 2
    for (int i = 0; i < size; i++) {
        x[i].step += weight * direction[i];
        x[i + 3].step -= weight * direction[i];
#pragma GCC unroll 2
        for (int k = 0; k < size; k++) {
            double h =
                stiffness * ((i == k) - (x[i].dual * direction[k] + x[k].dual * direction[i]) / 2);
            x[i + 3].row[3 + i - k] -= h;
            if (k > i) continue;
            x[i].row[i - k] += h;
            x[i + 3].row[i - k] += h;
        }
    }
}

static inline void move_dual(const problem *p, unknown *x, int size, double share) {
    double direction[2], length = measure(p, x, size, direction), along = 0, total = 0;
    for (int k = 0; k < size; k++) along += direction[k] * (x[k + 3].step - x[k].step);
    for (int k = 0; k < size; k++) {
        x[k].dual = direction[k] + share * (x[k + 3].step - x[k].step - x[k].dual * along) / length;
        total += x[k].dual * x[k].dual;
    }
    for (int k = 0; total > 1 && k < size; k++) x[k].dual /= sqrt(total);
}

static double residual(const problem *p, const constraint *c) {
    const unknown *x = p->x + 3 * (size_t)c->step;
    double sum = c->room - c->slack;
    for (int k = 0; k < 3; k++)
        sum += c->slope[k] * (x[k].change + c->t * (x[k + 3].change - x[k].change));
    return sum;
}

static void add_constraint(const problem *p, constraint *c) {
    unknown *x = p->x + 3 * (size_t)c->step;
    double per_slack = 1 / c->slack, stiffness = c->multiplier * per_slack, t = c->t, u = 1 - t;
    c->change = residual(p, c);
    double push = p->barrier * per_slack - stiffness * c->change;
#pragma GCC unroll 3
    for (int i = 0; i < 3; i++) {
        x[i].step += u * push * c->slope[i];
        x[i + 3].step += t * push * c->slope[i];
#pragma GCC unroll 3
        for (int k = 0; k <= i; k++) {
            double h = stiffness * c->slope[i] * c->slope[k];
            x[i].row[i - k] += u * u * h;
            if (t == 0) continue;
            x[i + 3].row[i - k] += t * t * h;
            x[i + 3].row[3 + i - k] += t * u * h;
            if (k < i) x[k + 3].row[3 + k - i] += t * u * h;
        }
    }
}

/* Writes the matrix to the rows, and the right-hand side to the steps. */
static void set_up(const problem *p) {
    double barrier = BOUND_BARRIER * p->barrier;
    for (unknown *x = p->x; x < p->x + p->count; x++) {
        double above = 1 / (p->trust - x->change), below = 1 / (p->trust + x->change);
        for (int k = 1; k < BAND; k++) x->row[k] = 0;
        x->row[0] =
            x->fixed ? FIXED_DIAGONAL : x->upper_multiplier * above + x->lower_multiplier * below;
        x->step = barrier * (below - above);
    }
    for (unknown *x = p->x; x + 3 < p->x + p->count; x += 3) {
        add_norm(p, x, 2, p->terms->weights.alpha);
        add_norm(p, x + 2, 1, p->terms->weights.beta);
    }
    for (constraint *c = p->constraints; c < p->end; c++) add_constraint(p, c);
}

static inline void eliminate(unknown *x, int reach) {
    double scaled[BAND], diagonal = x->row[0], rest = x->step;
#pragma GCC unroll 5
    for (int k = reach; k > 0; k--) {
        scaled[k] = x->row[k];
#pragma GCC unroll 5
        for (int j = reach; j > k; j--) scaled[k] -= scaled[j] * x[-k].row[j - k];
        x->row[k] = scaled[k] * x[-k].row[0];
        diagonal -= scaled[k] * x->row[k];
        rest -= x->row[k] * x[-k].step;
    }
    x->row[0] = 1 / greater(diagonal, MIN_PIVOT * x->row[0]);
    x->step = rest;
}

static inline void substitute(unknown *x, int reach) {
    double rest = x->step * x->row[0];
#pragma GCC unroll 5
    for (int k = reach; k > 0; k--) rest -= x[k].row[k] * x[k].step;
    x->step = x->fixed ? 0 : rest;
}

/* Banded L D L^T, in place; the diagonal becomes 1 / D. Row k of a pose reaches back to the start
 * of the pose before it, and no further. */
static void solve(const problem *p) {
    unknown *x = p->x, *last = p->x + p->count - 3;
    for (int k = 0; k < 3; k++) eliminate(x + k, k);
    while (x < last) {
        x += 3;
        eliminate(x, 3);
        eliminate(x + 1, 4);
        eliminate(x + 2, 5);
    }
    for (int k = 2; k >= 0; k--) substitute(x + k, 2 - k);
    while (x > p->x) {
        x -= 3;
        substitute(x + 2, 3);
        substitute(x + 1, 4);
        substitute(x, 5);
    }
}

static double next_multiplier(double multiplier, double slack, double change, double barrier) {
    return greater((barrier - multiplier * change) / slack, MIN_MULTIPLIER_LEFT * multiplier);
}

/* The largest share of the Newton step that keeps every slack positive. */
static double longest_share(const problem *p) {
    double fastest = 0;
    for (const unknown *x = p->x; x < p->x + p->count; x++)
        fastest = greater(fastest, x->step / (copysign(p->trust, x->step) - x->change));
    for (constraint *c = p->constraints; c < p->end; c++) {
        const unknown *x = p->x + 3 * (size_t)c->step;
        for (int k = 0; k < 3; k++)
            c->change += c->slope[k] * (x[k].step + c->t * (x[k + 3].step - x[k].step));
        fastest = greater(fastest, -c->change / c->slack);
    }
    return lesser(1, MAX_SLACK_USE / fastest);
}

static void advance(const problem *p, double share) {
    double barrier = BOUND_BARRIER * p->barrier;
    for (unknown *x = p->x; x + 3 < p->x + p->count; x += 3) {
        move_dual(p, x, 2, share);
        move_dual(p, x + 2, 1, share);
    }
    for (unknown *x = p->x; x < p->x + p->count; x++) {
        x->upper_multiplier =
            next_multiplier(x->upper_multiplier, p->trust - x->change, -x->step, barrier);
        x->lower_multiplier =
            next_multiplier(x->lower_multiplier, p->trust + x->change, x->step, barrier);
        x->change += share * x->step;
    }
    for (constraint *c = p->constraints; c < p->end; c++) {
        c->multiplier = next_multiplier(c->multiplier, c->slack, c->change, p->barrier);
        c->slack += share * c->change;
    }
}

static void begin(problem *p, const route *way) {
    const subproblem *terms = p->terms;
    for (size_t i = 0; i < way->count; i++) {
        rvg_pose a = way->at[i], b = way->at[i + 1 < way->count ? i + 1 : i];
        double spans[] = {(b.x - a.x) / terms->radius, (b.y - a.y) / terms->radius,
                          b.theta - a.theta};
        bool is_end = i == 0 || i + 1 == way->count;
        for (int k = 0; k < 3; k++) {
            double multiplier = BOUND_BARRIER * p->barrier / p->trust +
                                (k < 2 ? MOVE_PULL : TURN_PULL) * terms->weights.alpha;
            p->x[3 * i + k] = (unknown){.span = spans[k],
                                        .lower_multiplier = multiplier,
                                        .upper_multiplier = multiplier,
                                        .fixed = is_end};
        }
        p->x[3 * i + 2].fixed = terms->keep_headings || (is_end && (i == 0 || !terms->any_heading));
    }
    for (constraint *c = p->constraints; c < p->end; c++) {
        c->slack = greater(c->room, FIRST_SLACK * terms->trust);
        c->multiplier = p->barrier / c->slack;
    }
}

rvg_status solve_changes(solver *s, const subproblem *terms, const route *way,
                         constraint_list *constraints) {
    assert(way->count >= 2 && terms->trust > 0);
    TRY_MEMORY(RESIZE(s->unknowns, 3 * way->count) && RESERVE(*constraints, 1));
    double goal = LAST_BARRIER * terms->trust * terms->trust;
    problem p = {terms,
                 s->unknowns.at,
                 s->unknowns.count,
                 constraints->at,
                 constraints->at + constraints->count,
                 greater(goal, FIRST_BARRIER * terms->trust),
                 terms->trust};
    begin(&p, way);
    double left = 1;
    for (int i = 0; i < MAX_ITERATIONS; i++) {
        set_up(&p);
        solve(&p);
        double share = longest_share(&p);
        advance(&p, share);
        left *= 1 - share;
        if (left < MAX_STEP_LEFT && p.barrier == goal && i + 1 >= MIN_ITERATIONS) break;
        p.barrier = greater(goal, p.barrier * (1 - BARRIER_DECAY * share));
    }
    return RVG_OK;
}
