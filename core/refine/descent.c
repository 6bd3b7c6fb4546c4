#include "core/refine/descent.h"

#include "core/base/status.h"

/* Enough to move a pose by more than a radius at the first trust. */
#define MAX_ROUNDS 12

/* A pose gets another round if that promises this share of the trust, plus this share of the
 * route's cost. So many neighbours on each side move with it. */
#define MIN_GAIN_PER_TRUST 0.015
#define MIN_GAIN_PER_COST 2e-4
#define NEIGHBOURS 1

/* A change of this share of the trust counts as stopped by it. */
#define AT_BOUND 0.7

/* The pull that is assumed on a pose whose change was blocked: new constraints may let it pass. */
#define BLOCKED_PULL 0.02

/* A blocked pose halves its share of a change down to this, and then takes none. */
#define MIN_SHARE 0.2

/* A contact earns a new pose if its slack is under this share of the trust, and it promises this
 * gain. */
#define CONTACT_SLACK 0.5
#define MIN_SPLIT_GAIN 0.01

/* A run of poses that is optimised as a route of its own, with its ends held. */
typedef struct {
    descent *descent;
    const rvg_scene *scene;
    subproblem terms;
    route way; /* a view into the whole route */
    pose_state *poses;
    double *splits;
} section;

double scaled_cost(const subproblem *terms, const route *way) {
    rvg_travel travel = route_travel(way);
    travel.length /= terms->radius;
    return cost_of(terms->weights, travel);
}

static const unknown *unknowns_of(const section *s, size_t i) {
    return &s->descent->solver.unknowns.at[3 * i];
}

static rvg_pose changed_pose(const section *s, size_t i) {
    const unknown *x = unknowns_of(s, i);
    double share = s->poses[i].share, radius = s->terms.radius;
    rvg_pose pose = s->way.at[i];
    if (share == 0) return pose;
    return (rvg_pose){pose.x + share * radius * x[0].change, pose.y + share * radius * x[1].change,
                      pose.theta + share * x[2].change};
}

/* The two poses of a blocked step take ever less of their changes. With none, the step is as it
 * was, and so clear. */
static void take_changes(section *s) {
    pose_state *poses = s->poses;
    size_t count = s->way.count;
    for (size_t i = 0; i < count; i++) {
        const unknown *x = unknowns_of(s, i);
        poses[i].share = isfinite(x[0].change + x[1].change + x[2].change);
    }
    for (size_t i = 0; i + 1 < count;) {
        double most = greater(poses[i].share, poses[i + 1].share),
               less = most > MIN_SHARE ? most / 2 : 0;
        if (most == 0 || can_move(s->scene, changed_pose(s, i), changed_pose(s, i + 1))) {
            i++;
            continue;
        }
        poses[i + 1].share = lesser(poses[i + 1].share, less);
        if (poses[i].share <= less) continue;
        poses[i].share = less;
        if (i > 0) i--;
    }
    for (size_t i = 0; i < count; i++) s->way.at[i] = changed_pose(s, i);
}

/* How fast the cost would fall if the unknown could pass its bound: that bound's multiplier. */
static double pull_on(const unknown *x, double trust) {
    return fabs(x->change) > AT_BOUND * trust ? fabs(x->upper_multiplier - x->lower_multiplier) : 0;
}

static void note_gains(section *s, bool has_gained) {
    for (size_t i = 0; i < s->way.count; i++) {
        const unknown *x = unknowns_of(s, i);
        double trust = s->terms.trust;
        double pull = pull_on(x, trust) + pull_on(x + 1, trust) + pull_on(x + 2, trust) +
                      BLOCKED_PULL * (1 - s->poses[i].share);
        s->poses[i].gain = has_gained ? pull * trust : 0;
    }
}

/* A new pose at a contact gains about the contact's multiplier, times its distance from the nearer
 * end of the step; beyond a radius, that distance adds no more freedom. */
static void note_splits(section *s) {
    const constraint *c = s->descent->constraints.at, *end = c + s->descent->constraints.count;
    for (size_t i = 0; i + 1 < s->way.count; i++) {
        double length =
            distance(position(s->way.at[i]), position(s->way.at[i + 1])) / s->terms.radius;
        double most = MIN_SPLIT_GAIN;
        for (s->splits[i] = 0; c < end && c->step == i; c++) {
            double gain = c->multiplier * lesser(lesser(c->t, 1 - c->t) * length, 1);
            if (gain <= most || c->slack > CONTACT_SLACK * s->terms.trust) continue;
            most = gain;
            s->splits[i] = c->t;
        }
    }
}

static rvg_status run_round(section *s, bool is_first) {
    descent *d = s->descent;
    double before = scaled_cost(&s->terms, &s->way);
    TRY(gather_constraints(s->scene, &s->way, s->terms.trust, &d->constraints));
    TRY(solve_changes(&d->solver, &s->terms, &s->way, &d->constraints));
    take_changes(s);
    /* The first round pays for the margin, so its cost says nothing of progress. */
    note_gains(s, is_first || scaled_cost(&s->terms, &s->way) < before);
    note_splits(s);
    return RVG_OK;
}

/* Finds the next run of poses from *first on that promise more than min_gain, with their neighbours
 * and one held pose at each end. Runs whose sections would overlap are one. */
static bool find_section(const descent *d, double min_gain, size_t *first, size_t *last) {
    size_t count = d->poses.count, i = *first, margin = NEIGHBOURS + 1;
    while (i < count && !(d->poses.at[i].gain > min_gain)) i++;
    if (i == count) return false;
    *first = i > *first + margin ? i - margin : *first;
    size_t gaining = i;
    for (; i < count && i < gaining + 2 * margin; i++)
        if (d->poses.at[i].gain > min_gain) gaining = i;
    *last = gaining + margin < count ? gaining + margin : count - 1;
    return true;
}

rvg_status descend(descent *d, const refinement *task, const subproblem *terms, route *way) {
    TRY_MEMORY(RESIZE(d->poses, way->count) && RESIZE(d->splits, way->count));
    for (size_t i = 0; i < way->count; i++) d->poses.at[i] = (pose_state){.gain = INFINITY};
    double min_gain =
        MIN_GAIN_PER_TRUST * terms->trust + MIN_GAIN_PER_COST * scaled_cost(terms, way);
    d->has_converged = false;
    for (int round = 0; round < MAX_ROUNDS && !d->has_converged; round++) {
        d->has_converged = true;
        for (size_t first = 0, last;
             first + 1 < way->count && find_section(d, min_gain, &first, &last); first = last) {
            TRY(cancel_status(task->cancel));
            section s = {.descent = d,
                         .scene = task->scene,
                         .terms = *terms,
                         .way = {.at = way->at + first, .count = last - first + 1},
                         .poses = d->poses.at + first,
                         .splits = d->splits.at + first};
            s.terms.any_heading &= last + 1 == way->count;
            TRY(run_round(&s, round == 0));
            d->has_converged = false;
        }
    }
    return RVG_OK;
}

void descent_free(descent *d) {
    free(d->constraints.at);
    free(d->solver.unknowns.at);
    free(d->poses.at);
    free(d->splits.at);
}
