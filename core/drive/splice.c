#include "core/drive/splice.h"

#include "core/base/status.h"
#include "core/geometry/robot.h"

/* In radii: what it is worth to save a step. A robot that may only turn on the spot stops at each.
 */
#define STEP_PRICE 5e-4
#define STOP_PRICE 0.05
#define CURVES_TRIED 2
/* A shortcut's reach grows by half with each try, until so many in a row have failed. */
#define MAX_MISSES 3
/* In radii: the nearest two poses that are joined, and the bound on the poses of the result. */
#define SHORTEST_SHUNT 1e-5
#define MAX_SHUNTED_POSES 20000

static rvg_status measure(splicer *work, const objective *aim, curve_ends ends, const route *way) {
    TRY_MEMORY(RESIZE(work->milestones, way->count));
    milestone *at = work->milestones.at;
    at[0] = (milestone){0, ends.before, NO_GEAR};
    for (size_t i = 1; i < way->count; i++) {
        step motion = step_between(aim->problem->rules.drive.type, way->at[i - 1], way->at[i]);
        gear now = at[i - 1].after = gear_of_step(&motion);
        at[i] = (milestone){at[i - 1].cost + step_objective(aim, &motion),
                            now != NO_GEAR ? now : at[i - 1].before, ends.after};
        if (now * at[i - 1].before < 0) at[i].cost += aim->cusp;
    }
    for (size_t i = way->count - 1; i-- > 0;)
        if (at[i].after == NO_GEAR) at[i].after = at[i + 1].after;
    return RVG_OK;
}

/* What the route costs from one pose to another, for a robot that comes to the first in a gear. */
static double cost_between(const splicer *work, const objective *aim, size_t from, size_t to,
                           gear driving) {
    const milestone *a = &work->milestones.at[from], *b = &work->milestones.at[to];
    int cusps = (driving * a->after < 0) - (a->before * a->after < 0) + (b->before * b->after < 0);
    return b->cost - a->cost + cusps * aim->cusp;
}

static gear last_gear(const objective *aim, const route *way, gear before) {
    for (size_t i = way->count - 1; i > 0; i--) {
        step motion = step_between(aim->problem->rules.drive.type, way->at[i - 1], way->at[i]);
        if (gear_of_step(&motion) != NO_GEAR) return gear_of_step(&motion);
    }
    return before;
}

/* Leaves in work->best the curve from a pose that saves most, and where it ends in *to. */
static rvg_status best_shortcut(splicer *work, const objective *aim, curve_ends ends,
                                const route *way, size_t from, size_t *to) {
    size_t last = way->count - 1;
    gear driving = last_gear(aim, &work->out, ends.before);
    double price =
        (aim->problem->turn_on_spot ? STOP_PRICE : STEP_PRICE) * aim->problem->scene.robot->radius;
    double most = 0;
    *to = from + 1;
    work->best.count = 0;
    for (size_t reach = 2, misses = 0, end = from; end < last && misses < MAX_MISSES;
         reach += (reach + 1) / 2) {
        end = from + reach < last ? from + reach : last;
        curve_ends part = {{way->at[from], from == 0 && ends.from.any_heading},
                           {way->at[end], end == last && ends.to.any_heading},
                           driving,
                           work->milestones.at[end].after};
        double old = cost_between(work, aim, from, end, driving) + price * (end - from);
        double cost = old - price - most;
        TRY(connect_poses(aim, part, CURVES_TRIED, &cost, &work->curve));
        misses = work->curve.count ? 0 : misses + 1;
        if (work->curve.count == 0) continue;
        double saving = old - cost - price * (work->curve.count - 1);
        if (!(saving > most)) continue;
        most = saving;
        *to = end;
        TRY_MEMORY(route_copy(&work->best, &work->curve));
    }
    return RVG_OK;
}

rvg_status splice_shortcuts(splicer *work, const objective *aim, curve_ends ends, route *way) {
    TRY(measure(work, aim, ends, way));
    work->out.count = 0;
    TRY_MEMORY(PUSH(work->out, way->at[0]));
    for (size_t from = 0, to; from + 1 < way->count; from = to) {
        TRY(cancel_status(aim->problem->cancel));
        TRY(best_shortcut(work, aim, ends, way, from, &to));
        route own = {way->at + from, 2, 0};
        const route *part = work->best.count ? &work->best : &own;
        if (from == 0) work->out.at[0] = part->at[0];
        TRY_MEMORY(route_extend(&work->out, part, false));
    }
    TRY_MEMORY(route_copy(way, &work->out));
    return RVG_OK;
}

rvg_status splice_along(splicer *work, const objective *aim, route *way) {
    double radius = aim->problem->scene.robot->radius;
    work->out.count = 0;
    TRY_MEMORY(PUSH(work->out, way->at[0]));
    for (size_t i = 1; i < way->count; i++) {
        step motion = linear_step(way->at[i - 1], way->at[i]);
        double size = motion.length / radius + fabs(motion.turn);
        for (double t = 0, share = 1; t < 1;) {
            TRY(cancel_status(aim->problem->cancel));
            double next = lesser(t + share, 1), cost = INFINITY;
            curve_ends part = {.from.pose = LAST(work->out),
                               .to.pose = next == 1 ? motion.to : step_pose(&motion, next),
                               .before = last_gear(aim, &work->out, NO_GEAR)};
            TRY(connect_poses(aim, part, MAX_CURVES, &cost, &work->curve));
            if (work->curve.count == 0) {
                share = (next - t) / 2;
                if (share * size < SHORTEST_SHUNT) return RVG_GAVE_UP;
                continue;
            }
            TRY_MEMORY(route_extend(&work->out, &work->curve, false));
            if (work->out.count > MAX_SHUNTED_POSES) return RVG_GAVE_UP;
            t = next;
            share *= 2;
        }
    }
    TRY_MEMORY(route_copy(way, &work->out));
    return RVG_OK;
}

size_t splicer_bytes(const splicer *work) {
    return ARRAY_BYTES(work->out) + ARRAY_BYTES(work->curve) + ARRAY_BYTES(work->best) +
           ARRAY_BYTES(work->milestones);
}

void splicer_free(splicer *work) {
    free(work->out.at);
    free(work->curve.at);
    free(work->best.at);
    free(work->milestones.at);
}
