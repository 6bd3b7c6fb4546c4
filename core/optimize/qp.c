#include "core/optimize/qp.h"

#include <assert.h>
#include <string.h>

#include "core/base/status.h"

/* Most solves take about eight. One that is cut short still gives a change within the trust. */
#define MAX_ITERATIONS 24
/* The barrier starts at this share of the trust, and ends at this share of its square. */
#define FIRST_BARRIER 0.1
#define LAST_BARRIER 0.02
/* Even so, a route keeps a little way off the walls, where the exact check is quick. */
#define LEAST_BARRIER 2e-6
/* How much of the barrier a full Newton step takes off. */
#define BARRIER_DROP 0.9
/* The trust region gets a weaker barrier, since nothing is wrong with reaching its edge. */
#define TRUST_BARRIER_SHARE 0.05
/* A constraint starts with at least this share of the trust as slack, even if it is broken. */
#define FIRST_SLACK 0.1
/* A step goes this share of the way to the nearest bound. */
#define TO_THE_BOUND 0.98
/* Keeps an equation's weight small enough for the factorisation's precision. */
#define LEAST_COMPLIANCE 1e-11
/* A pivot that cancels to less than this share of its diagonal is rounding noise. */
#define LEAST_PIVOT 1e-15

rvg_status qp_begin(qp *model, size_t poses) {
    assert(poses >= 2);
    TRY_MEMORY(RESIZE(model->unknowns, POSE_UNKNOWNS * poses) && RESERVE(model->rows, 1));
    memset(model->unknowns.at, 0, model->unknowns.count * sizeof(qp_unknown));
    model->rows.count = 0;
    model->out_of_memory = false;
    return RVG_OK;
}

static qp_unknown *unknowns_of(const qp *model, uint32_t index) {
    assert(POSE_UNKNOWNS * (size_t)index + STEP_UNKNOWNS <= model->unknowns.count);
    return model->unknowns.at + POSE_UNKNOWNS * (size_t)index;
}

void qp_add_linear(qp *model, uint32_t index, const gradient *slope, double weight) {
    qp_unknown *x = unknowns_of(model, index);
    for (int i = 0; i < STEP_UNKNOWNS; i++) x[i].linear += weight * slope->by[i];
}

void qp_add_square(qp *model, uint32_t index, const gradient *slope, double weight) {
    qp_unknown *x = unknowns_of(model, index);
    for (int i = 0; i < STEP_UNKNOWNS; i++)
        for (int k = 0; k <= i; k++) x[i].quadratic[i - k] += weight * slope->by[i] * slope->by[k];
}

double qp_worst_breach(const qp *model) {
    double worst = 0;
    for (const qp_row *row = model->rows.at; row < model->rows.at + model->rows.count; row++)
        if ((row->value < 0 ? -row->low : row->high) >= CONSTRAINT_PRICE && row->compliance == 0)
            worst = greater(worst, fabs(row->value));
    return worst;
}

static void start_row(qp_row *row, double trust, double barrier) {
    double range = row->high - row->low, slack = FIRST_SLACK * trust;
    if (row->low < 0 && row->high > 0) {
        row->to_high = row->high;
        row->to_low = -row->low;
    } else if (row->high == 0) {
        row->to_high = lesser(barrier / greater(row->value, slack), range / 2);
        row->to_low = range - row->to_high;
    } else {
        row->to_low = lesser(barrier / greater(-row->value, slack), range / 2);
        row->to_high = range - row->to_low;
    }
    row->above = barrier / row->to_high;
    row->below = barrier / row->to_low;
    /* A soft row may well stay where it is, far from its kink. */
    if (range < CONSTRAINT_PRICE && row->compliance == 0) {
        row->above += greater(row->value, 0);
        row->below += greater(-row->value, 0);
    }
}

/* With its parts and its multiplier eliminated, a row is a spring on the six unknowns. */
static void add_row(qp_unknown *x, qp_row *row, double barrier) {
    const double *slope = row->slope.by;
    double r = row->value, multiplier = row->high - row->to_high;
#pragma GCC unroll 6
    for (int i = 0; i < STEP_UNKNOWNS; i++) r += slope[i] * x[i].change;
    double per_high = 1 / row->to_high, per_low = 1 / row->to_low;
    double weight =
        1 / (row->above * per_high + row->below * per_low + row->compliance + LEAST_COMPLIANCE);
    row->weight = weight;
    row->pull = weight * (r - row->compliance * multiplier - barrier * (per_high - per_low));
    double force = multiplier + row->pull;
#pragma GCC unroll 6
    for (int i = 0; i < STEP_UNKNOWNS; i++) {
        double stiffness = weight * slope[i];
        x[i].newton -= force * slope[i];
#pragma GCC unroll 6
        for (int k = 0; k <= i; k++) x[i].factor[i - k] += stiffness * slope[k];
    }
}

/* Writes the matrix to the factors, and the right-hand side to the Newton steps. */
static void set_up(qp *model, double barrier) {
    qp_unknown *all = model->unknowns.at;
    for (size_t i = 0; i < model->unknowns.count; i++) {
        qp_unknown *x = &all[i];
        double up = 1 / (x->trust - x->change), down = 1 / (x->trust + x->change);
        memcpy(x->factor, x->quadratic, sizeof x->factor);
        x->factor[0] += x->down_force * up + x->up_force * down;
        x->newton =
            TRUST_BARRIER_SHARE * barrier * (down - up) - x->linear - x->quadratic[0] * x->change;
        for (size_t k = 1; k < STEP_UNKNOWNS && k <= i; k++) {
            x->newton -= x->quadratic[k] * all[i - k].change;
            all[i - k].newton -= x->quadratic[k] * x->change;
        }
    }
    for (size_t i = 0; i < model->rows.count; i++)
        add_row(unknowns_of(model, model->rows.at[i].step), &model->rows.at[i], barrier);
}

/* One row of a banded L D L^T. The diagonal becomes 1 / D, which is 0 for a fixed unknown. */
static inline void eliminate(qp_unknown *x, int reach) {
    double scaled[STEP_UNKNOWNS], diagonal = x->factor[0];
#pragma GCC unroll 5
    for (int k = reach; k > 0; k--) {
        scaled[k] = x->factor[k];
#pragma GCC unroll 5
        for (int j = reach; j > k; j--) scaled[k] -= scaled[j] * x[-k].factor[j - k];
        x->factor[k] = scaled[k] * x[-k].factor[0];
        diagonal -= scaled[k] * x->factor[k];
        x->newton -= x->factor[k] * x[-k].newton;
    }
    x->factor[0] = x->fixed ? 0 : 1 / greater(diagonal, LEAST_PIVOT * x->factor[0]);
}

static void solve_band(qp *model) {
    qp_unknown *x = model->unknowns.at;
    size_t count = model->unknowns.count;
    for (int i = 0; i < STEP_UNKNOWNS; i++) eliminate(x + i, i);
    for (size_t i = STEP_UNKNOWNS; i < count; i++) eliminate(x + i, STEP_UNKNOWNS - 1);
    for (size_t i = count; i-- > 0;) {
        double newton = x[i].newton * x[i].factor[0];
        for (size_t k = 1; k < STEP_UNKNOWNS && i + k < count; k++)
            newton -= x[i + k].factor[k] * x[i + k].newton;
        x[i].newton = newton;
    }
}

/* The share of the Newton step that keeps every slack positive. Leaves the change of each row's
 * multiplier in its pull. */
static double longest_share(qp *model, double barrier) {
    double fastest = TO_THE_BOUND; /* of the slacks' falls, each as a share of itself */
    for (size_t i = 0; i < model->unknowns.count; i++) {
        const qp_unknown *x = &model->unknowns.at[i];
        fastest = greater(fastest, x->newton / (copysign(x->trust, x->newton) - x->change));
    }
    for (size_t i = 0; i < model->rows.count; i++) {
        qp_row *row = &model->rows.at[i];
        const qp_unknown *x = unknowns_of(model, row->step);
        double moved = 0;
#pragma GCC unroll 6
        for (int k = 0; k < STEP_UNKNOWNS; k++) moved += row->slope.by[k] * x[k].newton;
        double pull = row->pull += row->weight * moved;
        fastest = greater(fastest, 1 - (barrier + row->above * pull) / (row->above * row->to_high));
        fastest = greater(fastest, 1 - (barrier - row->below * pull) / (row->below * row->to_low));
    }
    return TO_THE_BOUND / fastest;
}

static double next_force(double force, double slack, double change, double barrier) {
    return greater((barrier - force * change) / slack, (1 - BARRIER_DROP) * force);
}

static void advance(qp *model, double barrier, double share) {
    double edge = TRUST_BARRIER_SHARE * barrier;
    for (size_t i = 0; i < model->unknowns.count; i++) {
        qp_unknown *x = &model->unknowns.at[i];
        x->down_force = next_force(x->down_force, x->trust - x->change, -x->newton, edge);
        x->up_force = next_force(x->up_force, x->trust + x->change, x->newton, edge);
        x->change += share * x->newton;
    }
    for (size_t i = 0; i < model->rows.count; i++) {
        qp_row *row = &model->rows.at[i];
        row->above += share * ((barrier + row->above * row->pull) / row->to_high - row->above);
        row->below += share * ((barrier - row->below * row->pull) / row->to_low - row->below);
        /* Each multiplier goes as far as its own bounds allow, so that one does not hold up all. */
        double pull = clamp(row->pull, -BARRIER_DROP * row->to_low, BARRIER_DROP * row->to_high);
        row->to_high -= pull;
        row->to_low += pull;
    }
}

rvg_status qp_solve(qp *model, double trust, double stretch) {
    TRY_MEMORY(!model->out_of_memory);
    double last = greater(LAST_BARRIER * trust * trust, LEAST_BARRIER),
           barrier = greater(FIRST_BARRIER * trust, last);
    for (size_t i = 0; i < model->unknowns.count; i++) {
        qp_unknown *x = &model->unknowns.at[i];
        x->trust = i % POSE_UNKNOWNS == POSE_UNKNOWNS - 1 ? trust : stretch * trust;
        x->up_force = x->down_force = TRUST_BARRIER_SHARE * barrier / x->trust;
    }
    for (size_t i = 0; i < model->rows.count; i++) start_row(&model->rows.at[i], trust, barrier);
    for (int i = 0; i < MAX_ITERATIONS; i++) {
        set_up(model, barrier);
        solve_band(model);
        double share = longest_share(model, barrier);
        advance(model, barrier, share);
        if (barrier == last && share == 1) break;
        barrier = greater(last, barrier * (1 - BARRIER_DROP * share));
    }
    return RVG_OK;
}

size_t qp_bytes(const qp *model) {
    return ARRAY_BYTES(model->unknowns) + ARRAY_BYTES(model->rows);
}

void qp_free(qp *model) {
    free(model->unknowns.at);
    free(model->rows.at);
}
