#include "core/optimize/mesh.h"

#include "core/base/status.h"

/* Radians. A step of the first mesh turns by at most this, so that it has knots to bend at. */
#define FINE_TURN 0.5
/* Radians. A joined step stays under the quarter turn for which near misses are found. */
#define COARSE_TURN 1.4
/* In radii: a long step is cut this far from each end, where it will bend into its neighbours. */
#define END_PART 0.7
/* A cut is worth a knot if the contact's force, times its lever in radii, is at least this. */
#define LEAST_GAIN 0.01
/* In radii. Nearer than this to a knot, a contact needs none of its own. */
#define LEAST_PART 0.1

/* Where steps may not both move and turn, a line gets a spin of no angle, which may then grow. */
bool mesh_add_cut(const trajectory *track, knot_list *out, const step *motion, double t) {
    knot cut = {.pose = step_pose(motion, t), .gear = LAST(*out).gear, .shape = LAST(*out).shape};
    if (cut.shape == LINE && track->aim->problem->turn_on_spot &&
        !PUSH(*out, (knot){.pose = cut.pose, .gear = cut.gear, .shape = SPIN}))
        return false;
    return PUSH(*out, cut);
}

void mesh_replace(trajectory *track, knot_list *knots) {
    knot_list held = track->knots;
    track->knots = *knots;
    *knots = held;
}

rvg_status mesh_divide(trajectory *track, knot_list *scratch) {
    scratch->count = 0;
    for (size_t i = 0; i + 1 < track->knots.count; i++) {
        step motion = trajectory_step(track, i);
        TRY_MEMORY(PUSH(*scratch, track->knots.at[i]));
        double end = END_PART * track->radius / motion.length;
        bool stays_put = track->knots.at[i].shape == SPIN;
        if (track->knots.at[i].shape == LINE) continue; /* each cut of it would be a stop */
        int parts = (int)(fabs(motion.turn) / (stays_put ? COARSE_TURN : FINE_TURN)) + 1;
        if (parts == 1 && end < 1.0 / 3) {
            TRY_MEMORY(mesh_add_cut(track, scratch, &motion, end));
            TRY_MEMORY(mesh_add_cut(track, scratch, &motion, 1 - end));
            continue;
        }
        if (parts == 1 && (end < 2.0 / 3 || track->knots.count <= 3)) parts = 2;
        for (int k = 1; k < parts; k++)
            TRY_MEMORY(mesh_add_cut(track, scratch, &motion, (double)k / parts));
    }
    TRY_MEMORY(PUSH(*scratch, LAST(track->knots)));
    mesh_replace(track, scratch);
    return RVG_OK;
}

/* *next goes through the rows as the steps do. Returns the time of the contact, or 0. */
static double hardest_contact(const trajectory *track, const qp *solved, size_t i, double size,
                              size_t *next) {
    double most = LEAST_GAIN * track->scale, t = 0;
    for (; *next < solved->rows.count; ++*next) {
        const qp_row *row = &solved->rows.at[*next];
        if (row->t == 0) continue;
        if (row->step > i) break;
        double lever = lesser(row->t, 1 - row->t) * size, gain = qp_force(row) * lesser(lever, 1);
        if (lever < LEAST_PART || gain <= most) continue;
        most = gain;
        t = row->t;
    }
    return t;
}

rvg_status mesh_divide_at_contacts(trajectory *track, const qp *solved, knot_list *scratch) {
    scratch->count = 0;
    for (size_t i = 0, next = 0; i + 1 < track->knots.count; i++) {
        step motion = trajectory_step(track, i);
        TRY_MEMORY(PUSH(*scratch, track->knots.at[i]));
        double length = motion.length / track->radius, end = END_PART / 2 / length;
        double t = hardest_contact(track, solved, i, length, &next);
        if (t == 0) continue;
        /* A long step gets a short piece there, since a knot alone cannot bend an arc's track. */
        bool has_room = t > 2 * end && t < 1 - 2 * end;
        if (has_room && !track->aim->problem->turn_on_spot) {
            TRY_MEMORY(mesh_add_cut(track, scratch, &motion, t - end));
            t += end;
        }
        TRY_MEMORY(mesh_add_cut(track, scratch, &motion, t));
    }
    TRY_MEMORY(PUSH(*scratch, LAST(track->knots)));
    mesh_replace(track, scratch);
    return RVG_OK;
}

void mesh_drop_short_steps(trajectory *track, double error) {
    knot *at = track->knots.at;
    size_t kept = 1;
    for (size_t i = 1; i < track->knots.count; i++) {
        knot *last = &at[kept - 1];
        step motion = linear_step(last->pose, at[i].pose);
        /* A slight turn matters between long lines, so only a slighter one goes. */
        double allowed = last->shape == SPIN ? error * error : error;
        if (motion.length / track->radius + fabs(motion.turn) > allowed ||
            (last->keeps_position && at[i].keeps_position)) {
            at[kept++] = at[i];
        } else if (at[i].keeps_position) {
            *last = at[i];
        } else {
            last->gear = at[i].gear;
            last->shape = at[i].shape;
        }
    }
    track->knots.count = kept;
}

/* Whether one step from `from` to `to` passes all the knots between them, and can be driven. */
static bool is_one_step(const trajectory *track, const knot *from, const knot *to, double error) {
    step joined = step_between(track->drive.type, from->pose, to->pose);
    bool slides = track->drive.type == RVG_HOLONOMIC;
    if (fabs(joined.turn) > COARSE_TURN ||
        (!slides && fabs(step_travel(&joined).y) > error * track->radius))
        return false;
    double size = joined.length + track->radius * fabs(joined.turn), gone = 0;
    for (const knot *k = from + 1; k < to; k++) {
        if (k->keeps_position || k->gear != from->gear || k->shape != from->shape) return false;
        step part = step_between(track->drive.type, k[-1].pose, k->pose);
        gone += part.length + track->radius * fabs(part.turn);
        step off = linear_step(k->pose, step_pose(&joined, clamp(gone / size, 0, 1)));
        if (off.length / track->radius + fabs(off.turn) > error) return false;
    }
    return true;
}

static step_shape nearest_shape(const trajectory *track, const knot *from, double error) {
    step motion = step_between(track->drive.type, from->pose, from[1].pose);
    double length = motion.length / track->radius, turn = fabs(motion.turn);
    if (from->shape != ANY_SHAPE) return from->shape;
    if (track->drive.type != RVG_STEERED && length < error && turn > length) return SPIN;
    return turn * (1 + length / 8) < error && length > END_PART ? LINE : ANY_SHAPE;
}

void mesh_simplify(trajectory *track, double error) {
    knot *at = track->knots.at;
    size_t kept = 1, last = track->knots.count - 1;
    for (size_t from = 0; from < last;) {
        size_t to = from + 1;
        while (to < last && is_one_step(track, &at[from], &at[to + 1], error)) to++;
        at[kept++] = at[to];
        from = to;
    }
    track->knots.count = kept;
    for (size_t i = 0; i + 1 < kept; i++) at[i].shape = nearest_shape(track, &at[i], error);
}
