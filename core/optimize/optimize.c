#include "core/optimize/optimize.h"

#include <float.h>

#include "core/base/status.h"
#include "core/collision/motion.h"
#include "core/optimize/mesh.h"

/* Trusts are in radii and radians. */
#define FIRST_TRUST 0.2
/* Down to this trust, rounds are for cost. Below it they only make the route exact. */
#define FINE_TRUST 0.06
#define TRUST_DROP 0.25
/* The error of a round goes with the square of its trust, so these last ones can fall fast. */
static const double closing_trusts[] = {0.008, 0.001, 5e-4, 2e-4, 1e-4, 1e-4, 1e-4, 1e-4};
/* A round's trust is at least this many times the error that it must mend. */
#define MENDING_TRUST 3
/* A round that had to mend more than this leaves an error too, and is not worth checking. */
#define CHECKED_ERROR 1e-3
/* A pose moves by the whole trust only for a gain of this much per radius. Without it, poses would
 * slide along the track for nothing, and each slide leaves an error. */
#define DESCENT_DAMPING 0.003
#define CLOSING_DAMPING 0.02
#define MENDING_DAMPING 1

/* In radii: the deepest overlap that is undone, and how far off a wall counts at any trust. */
#define DEEPEST_OVERLAP 0.15
#define LEAST_RANGE 0.002
/* A trust is kept while a round gains this share of it, for at most so many rounds. */
#define WORTHWHILE_GAIN 0.05
#define MAX_ROUNDS 16
/* A route that still gains after so many rounds has far to go, and its poses may move further. */
#define SHORT_DESCENT 3
#define MAX_STRETCH 8
/* After a descent that ends wrong, the next starts with this share of its trust. */
#define RETRY_TRUST 0.2
#define MAX_DESCENTS 3

/* In radii: how far simplifying may move the track, and the share of the cost that it may add. */
#define SIMPLIFY_ERROR 0.004
#define SIMPLIFY_PRICE 3e-4
/* The solver's barrier suits a turn that costs up to this many radii a radian. */
#define HEAVY_TURN 5
/* In touches: the error in a step's shape that counts as rounding, and the gap to aim for. */
#define SHAPE_ERROR 0.5
#define AIMED_GAP 0.6

typedef struct {
    optimizer *work;
    const planning_problem *problem;
    route_ends ends;
    route *best;
    double least;   /* its objective */
    double stretch; /* how many times the trust a pose may move */
    double error;   /* the worst broken constraint before the last round, in radii */
} descent;

bool can_drive(const planning_problem *problem, const step *motion) {
    const rvg_drive *drive = &problem->rules.drive;
    if (problem->turn_on_spot && motion->length > 0 && motion->turn != 0) return false;
    if (drive->type == RVG_HOLONOMIC) return true;
    double error =
        SHAPE_ERROR * problem->scene.robot->touch + 4 * DBL_EPSILON * norm(position(motion->from));
    vec travel = step_travel(motion);
    return fabs(travel.y) <= error && (travel.x >= 0 || !drive->forward_only) &&
           fabs(travel.x) >= drive->turning_radius * fabs(motion->turn) - error;
}

static rvg_status load(descent *d) {
    trajectory *track = &d->work->track;
    const route *way = d->best;
    TRY_MEMORY(RESIZE(track->knots, way->count));
    knot *at = track->knots.at;
    gear last = NO_GEAR;
    for (size_t i = way->count; i-- > 0;) {
        at[i] = (knot){.pose = way->at[i], .gear = FORWARD_GEAR};
        if (i + 1 == way->count) continue;
        step motion = trajectory_step(track, i);
        if (d->problem->turn_on_spot) at[i].shape = motion.length > 0 ? LINE : SPIN;
        if (track->drive.type != RVG_HOLONOMIC && motion.length > 0) last = gear_of_step(&motion);
        at[i].gear = last;
    }
    /* A spin takes the gear of the next move, or at the end that of the last. */
    for (size_t i = 0; i < way->count; i++)
        if (at[i].gear == NO_GEAR || i + 1 == way->count)
            at[i].gear = i > 0 ? at[i - 1].gear : FORWARD_GEAR;
    for (size_t k = 0; d->ends.pins && k < d->ends.pins->count; k++)
        at[d->ends.pins->at[k]].keeps_position = true;
    at[0].keeps_position = LAST(track->knots).keeps_position = true;
    at[0].keeps_heading = !d->ends.any_start_heading;
    LAST(track->knots).keeps_heading = !d->ends.any_goal_heading;
    return RVG_OK;
}

static rvg_status add_contact_rows(descent *d, double trust) {
    optimizer *work = d->work;
    const trajectory *track = &work->track;
    double radius = track->radius, aimed = AIMED_GAP * d->problem->scene.robot->touch;
    for (uint32_t i = 0; i + 1 < track->knots.count; i++) {
        step motion = trajectory_step(track, i);
        near_miss_query wanted = {
            .gaps = {-DEEPEST_OVERLAP * radius,
                     ((1 + d->stretch) * trust * pace_of(track).range + LEAST_RANGE) * radius},
            .slack = 1.5 * trust + LEAST_SLACK,
            .is_first = i == 0,
            .is_last = i + 2 == track->knots.count};
        TRY(find_near_misses(&d->problem->scene, &motion, wanted, &work->misses));
        for (size_t k = 0; k < work->misses.count; k++) {
            const near_miss *miss = &work->misses.at[k];
            qp_row row =
                at_least_zero(i, (miss->gap - aimed) / radius,
                              point_gradient(track, &motion, miss->t, miss->arm, miss->normal));
            row.t = miss->t;
            qp_add_row(&work->model, row);
        }
        TRY(add_site_rows(&work->model, &work->rules, track, i, trust));
    }
    return RVG_OK;
}

static rvg_status take_round(descent *d, double trust, double damping) {
    trajectory *track = &d->work->track;
    qp *model = &d->work->model;
    TRY(cancel_status(d->problem->cancel));
    TRY(qp_begin(model, track->knots.count));
    for (size_t i = 0; i < track->knots.count; i++) {
        qp_unknown *x = &model->unknowns.at[POSE_UNKNOWNS * i];
        x[0].fixed = x[1].fixed = track->knots.at[i].keeps_position;
        x[2].fixed = track->knots.at[i].keeps_heading;
        for (int k = 0; k < POSE_UNKNOWNS; k++) x[k].quadratic[0] = damping / trust;
    }
    TRY(site_rules_prepare(&d->work->rules, track, trust));
    add_motion_rows(model, track);
    TRY(add_contact_rows(d, trust));
    d->error = qp_worst_breach(model);
    TRY(qp_solve(model, greater(trust, lesser(MENDING_TRUST * d->error, FIRST_TRUST / 2)),
                 d->stretch));
    for (size_t i = 0; i < track->knots.count; i++) {
        const qp_unknown *x = &model->unknowns.at[POSE_UNKNOWNS * i];
        rvg_pose *pose = &track->knots.at[i].pose;
        if (!isfinite(x[0].change + x[1].change + x[2].change)) continue;
        *pose = (rvg_pose){pose->x + track->radius * x[0].change,
                           pose->y + track->radius * x[1].change, pose->theta + x[2].change};
    }
    return RVG_OK;
}

/* In the model's units, and without cusps, which only come and go with the mesh. */
static double track_cost(const trajectory *track) {
    objective plain = refining_objective(track->aim);
    double total = 0;
    for (size_t i = 0; i + 1 < track->knots.count; i++) {
        step motion = trajectory_step(track, i);
        total += step_objective(&plain, &motion);
    }
    return total * track->scale / track->radius;
}

/* Copies what is fixed along each run of lines and spins, so that they are exact. */
static void snap_shapes(knot_list *knots) {
    knot *at = knots->at;
    for (size_t i = 1; i < knots->count; i++) {
        if (at[i - 1].shape == LINE && !at[i].keeps_heading)
            at[i].pose.theta = at[i - 1].pose.theta;
        if (at[i - 1].shape == SPIN && !at[i].keeps_position)
            at[i].pose = pose_at(position(at[i - 1].pose), at[i].pose.theta);
    }
    for (size_t i = knots->count - 1; i-- > 0;) {
        if (at[i].shape == LINE && !at[i].keeps_heading) at[i].pose.theta = at[i + 1].pose.theta;
        if (at[i].shape == SPIN && !at[i].keeps_position)
            at[i].pose = pose_at(position(at[i + 1].pose), at[i].pose.theta);
    }
}

static bool is_sound(const descent *d) {
    const trajectory *track = &d->work->track;
    for (size_t i = 0; i + 1 < track->knots.count; i++) {
        step motion = trajectory_step(track, i);
        if (!can_drive(d->problem, &motion) || step_forbidden(track->aim, &motion)) return false;
    }
    for (size_t i = 0; i + 1 < track->knots.count; i++) {
        step motion = trajectory_step(track, i);
        if (!step_is_clear(&d->problem->scene, &motion, FOR_PLANNING)) return false;
    }
    return true;
}

/* Takes the trajectory as the best route, unless it costs more than that by the share `price`. */
static rvg_status keep(descent *d, double price) {
    const knot_list *knots = &d->work->track.knots;
    route *trial = &d->work->trial;
    TRY_MEMORY(RESIZE(*trial, knots->count));
    for (size_t i = 0; i < knots->count; i++) trial->at[i] = knots->at[i].pose;
    objective plain = refining_objective(d->work->track.aim);
    double cost = route_objective(&plain, trial, d->ends.before, d->ends.after);
    if (!(cost < d->least * (1 + price))) return RVG_OK;
    d->least = cost;
    TRY_MEMORY(route_copy(d->best, trial));
    for (uint32_t i = 1, k = 0; d->ends.pins && i + 1 < knots->count; i++)
        if (knots->at[i].keeps_position) d->ends.pins->at[k++] = i;
    return RVG_OK;
}

/* Shrinks the trust until the trajectory is exact, if it gets so. */
static rvg_status converge(descent *d, bool *is_exact) {
    bool is_direct = pace_of(&d->work->track).is_direct;
    if (is_direct) snap_shapes(&d->work->track.knots);
    *is_exact = is_direct && is_sound(d);
    for (size_t i = 0; !*is_exact && i < sizeof closing_trusts / sizeof *closing_trusts; i++) {
        TRY(take_round(d, closing_trusts[i], i == 0 ? CLOSING_DAMPING : MENDING_DAMPING));
        if (i == 0 || d->error > CHECKED_ERROR) continue;
        snap_shapes(&d->work->track.knots);
        *is_exact = is_sound(d);
    }
    return RVG_OK;
}

/* Takes rounds at one trust while they gain. The last is never stretched, since it leaves the error
 * that the next trust must mend. */
static rvg_status descend_at(descent *d, double trust) {
    const trajectory *track = &d->work->track;
    double before = track_cost(track);
    for (int round = 1; round <= MAX_ROUNDS; round++) {
        TRY(take_round(d, trust, DESCENT_DAMPING));
        double after = track_cost(track);
        bool gains = before - after > WORTHWHILE_GAIN * pace_of(track).gain * trust * d->stretch *
                                          sqrt(track->knots.count);
        if (!gains && d->stretch == 1 && !gaps_are_widening(&d->work->rules.clearance)) break;
        bool goes_far = gains && round >= SHORT_DESCENT && round + 1 < MAX_ROUNDS;
        d->stretch = goes_far ? lesser(2 * d->stretch, MAX_STRETCH) : 1;
        before = after;
    }
    return RVG_OK;
}

static rvg_status descend(descent *d, double first_trust) {
    optimizer *work = d->work;
    trajectory *track = &work->track;
    TRY(mesh_divide_at_zones(track, FINE_TRUST, &work->scratch, &work->rules.overlaps));
    TRY(mesh_divide(track, &work->scratch));
    for (double trust = first_trust;; trust *= TRUST_DROP) {
        TRY(descend_at(d, trust));
        if (trust <= FINE_TRUST * pace_of(track).trust) return RVG_OK;
        TRY(mesh_divide_at_contacts(track, &work->model, &work->scratch));
        TRY(mesh_divide_at_zones(track, trust, &work->scratch, &work->rules.overlaps));
    }
}

static bool copy_knots(knot_list *to, const knot_list *from) {
    if (!RESIZE(*to, from->count)) return false;
    for (size_t i = 0; i < from->count; i++) to->at[i] = from->at[i];
    return true;
}

/* Tries the trajectory with few steps first, and then as it is. */
static rvg_status finish(descent *d, bool *is_exact) {
    trajectory *track = &d->work->track;
    TRY_MEMORY(copy_knots(&d->work->saved, &track->knots));
    double loose = track_cost(track);
    mesh_drop_short_steps(track, SIMPLIFY_ERROR);
    mesh_simplify(track, SIMPLIFY_ERROR);
    TRY(converge(d, is_exact));
    if (*is_exact) TRY(keep(d, -SIMPLIFY_PRICE / 10));
    if (*is_exact && track_cost(track) < loose * (1 + SIMPLIFY_PRICE)) return RVG_OK;
    TRY_MEMORY(copy_knots(&track->knots, &d->work->saved));
    mesh_drop_short_steps(track, SIMPLIFY_ERROR / 10);
    bool was_exact = *is_exact;
    TRY(converge(d, is_exact));
    if (*is_exact) TRY(keep(d, -SIMPLIFY_PRICE));
    *is_exact |= was_exact;
    return RVG_OK;
}

rvg_status optimize_route(optimizer *work, const objective *aim, route_ends ends, route *way) {
    const planning_problem *problem = aim->problem;
    if (way->count < 2) return RVG_OK;
    trajectory *track = &work->track;
    track->aim = aim;
    track->drive = problem->rules.drive;
    track->radius = problem->scene.robot->radius;
    track->scale = lesser(1, HEAVY_TURN * track->radius / aim->turn);
    descent d = {work, problem, ends, way, route_objective(aim, way, ends.before, ends.after),
                 1,    0};
    if (aim->room > 0) d.least = INFINITY; /* the given route need not keep its distance */
    bool is_exact = false;
    double trust = FIRST_TRUST * pace_of(track).trust;
    for (int i = 0; i < MAX_DESCENTS && !is_exact; i++, trust *= RETRY_TRUST) {
        TRY(load(&d));
        TRY(descend(&d, trust));
        TRY(finish(&d, &is_exact));
    }
    return RVG_OK;
}

size_t optimizer_bytes(const optimizer *work) {
    return ARRAY_BYTES(work->track.knots) + ARRAY_BYTES(work->scratch) + ARRAY_BYTES(work->saved) +
           qp_bytes(&work->model) + site_rules_bytes(&work->rules) + ARRAY_BYTES(work->misses) +
           ARRAY_BYTES(work->trial);
}

void optimizer_free(optimizer *work) {
    free(work->track.knots.at);
    free(work->scratch.at);
    free(work->saved.at);
    qp_free(&work->model);
    site_rules_free(&work->rules);
    free(work->misses.at);
    free(work->trial.at);
}
