#include "core/optimize/clearance_rows.h"

#include "core/base/status.h"
#include "core/cost/clearance.h"

/* Of lacking a radius, as a multiple of the step's own rate. A taut route presses on a corner with
 * at most twice that rate. */
#define LACK_PRICE 5
/* The slope at which the wanted gap rises far from a narrow place. Backing off a wall gives 1. */
#define RISE 0.8
/* The same from an end, for a robot that cannot slide. It would swerve to leave a wall any faster.
 */
#define DRIVEN_RISE 0.45
/* A gap with this share of the preferred one is in the open, whatever lies opposite. */
#define NEARLY_ALL 0.95
/* In radii, times the trust squared: how much more than the mean of its two gaps a narrow place may
 * ask of a robot that is askew in it. One that cannot turn to fit may end that far off the middle.
 */
#define SQUEEZE 2
/* Rounds go on while a narrow place lacks this much, in radii, and each makes up this share of all
 * that is lacking. */
#define NOTABLE_LACK 0.03
#define LEAST_PROGRESS 0.3
/* In radii. A step heeds walls this much further off than its nearest ones, and none behind those.
 */
#define HEEDED_DEPTH 2

/* It starts level, and bends no more sharply than the robot likes to. */
static double rise_over(const trajectory *track, double slope, double length) {
    double bend = greater(track->radius, track->drive.turning_radius);
    return sqrt(bend * bend + slope * slope * length * length) - bend;
}

static double possible_gap(const trajectory *track, const step *motion, const near_miss *miss,
                           double trust) {
    const rvg_scene *scene = &track->aim->problem->scene;
    double room = track->aim->room;
    if (miss->gap > NEARLY_ALL * room) return room;
    rvg_pose pose = step_pose(motion, miss->t);
    nearest_wall opposite = wall_ahead(scene, pose, miss->normal, 2 * room - miss->gap);
    if (!opposite.wall) return room;
    vec on_wall = minus(plus(position(pose), miss->arm),
                        times(miss->normal, miss->gap + scene->robot->clearance));
    double width = norm(from_segment(on_wall, opposite.wall->a, opposite.wall->b));
    double mean = (miss->gap + opposite.gap) / 2;
    return clamp(width / 2 - scene->robot->inner_radius - scene->robot->clearance, mean,
                 mean + SQUEEZE * trust * trust * track->radius);
}

/* The widest gap that matters to a step. It keeps a large preferred clearance quick. */
static double heeded_gap(const trajectory *track, const step *motion) {
    double room = track->aim->room, gap = 0, depth = HEEDED_DEPTH * track->radius;
    for (int k = 0; room > depth && k <= 2; k++)
        gap = greater(gap, wall_gap(&track->aim->problem->scene, step_pose(motion, k / 2.0), room));
    return lesser(room, gap + depth);
}

/* Lowers what is wanted round one narrow place, from the gap `first` on in one direction. */
static void ease_from(clearance_rows *rows, const trajectory *track, size_t first, int direction,
                      double along, double possible, double slope) {
    uint32_t last_step = NO_ID; /* a step's own gaps are in no order */
    for (size_t i = first; i < rows->gaps.count; i += (size_t)direction) {
        wanted_gap *gap = &rows->gaps.at[i];
        if (last_step != NO_ID && gap->step != last_step) return;
        double eased = possible + rise_over(track, slope, gap->along - along);
        gap->wanted = lesser(gap->wanted, eased);
        if (eased > track->aim->room && (gap->along - along) * direction > 0) last_step = gap->step;
    }
}

static void ease(clearance_rows *rows, const trajectory *track, double length) {
    const rvg_scene *scene = &track->aim->problem->scene;
    double room = track->aim->room;
    double slope = track->drive.type == RVG_HOLONOMIC ? RISE : DRIVEN_RISE;
    ease_from(rows, track, 0, 1, 0, wall_gap(scene, track->knots.at[0].pose, room), slope);
    ease_from(rows, track, rows->gaps.count - 1, -1, length,
              wall_gap(scene, LAST(track->knots).pose, room), slope);
    for (size_t i = 0; i < rows->gaps.count; i++) {
        const wanted_gap *gap = &rows->gaps.at[i];
        if (gap->possible >= room) continue;
        ease_from(rows, track, i, 1, gap->along, gap->possible, RISE);
        ease_from(rows, track, i, -1, gap->along, gap->possible, RISE);
    }
}

rvg_status find_wanted_gaps(clearance_rows *rows, const trajectory *track, double trust,
                            near_miss_list *misses) {
    double room = track->aim->room, reach = trust * track->radius, length = 0;
    rows->lack_before = trust == rows->trust ? rows->lack : INFINITY;
    rows->gaps.count = rows->next = 0;
    rows->trust = trust;
    rows->lack = 0;
    if (room == 0) return RVG_OK;
    near_miss_query near = {.gaps.low = -reach / 2, .slack = trust + LEAST_SLACK};
    for (uint32_t i = 0; i + 1 < track->knots.count; i++) {
        step motion = trajectory_step(track, i);
        TRY(cancel_status(track->aim->problem->cancel));
        near.gaps.high = heeded_gap(track, &motion) + reach;
        TRY(find_near_misses(&track->aim->problem->scene, &motion, near, misses));
        for (const near_miss *miss = misses->at; miss < misses->at + misses->count; miss++)
            TRY_MEMORY(
                PUSH(rows->gaps, (wanted_gap){*miss, i, length + miss->t * motion.length,
                                              possible_gap(track, &motion, miss, trust), room}));
        length += motion.length;
    }
    ease(rows, track, length);
    for (const wanted_gap *gap = rows->gaps.at; gap < rows->gaps.at + rows->gaps.count; gap++) {
        double lack = (gap->wanted - gap->miss.gap) / track->radius;
        /* One round makes up a trust in the open, but a robot turns to fit more slowly. */
        rows->lack += greater(0, lack - (gap->possible < room ? NOTABLE_LACK : trust));
    }
    return RVG_OK;
}

void add_clearance_rows(qp *model, clearance_rows *rows, const trajectory *track, uint32_t index) {
    if (rows->next == rows->gaps.count || rows->gaps.at[rows->next].step != index) return;
    step motion = trajectory_step(track, index);
    const knot *from = &track->knots.at[index];
    double rate = greater(from->factor, 1) * (from->gear == REVERSE_GEAR ? track->aim->reverse : 1);
    for (; rows->next < rows->gaps.count && rows->gaps.at[rows->next].step == index; rows->next++) {
        const near_miss *miss = &rows->gaps.at[rows->next].miss;
        double spare = (miss->gap - rows->gaps.at[rows->next].wanted) / track->radius;
        if (spare > 2 * rows->trust) continue;
        qp_add_row(model, (qp_row){.step = index,
                                   .value = spare,
                                   .slope = point_gradient(track, &motion, miss->t, miss->arm,
                                                           miss->normal),
                                   .low = -LACK_PRICE * rate,
                                   .t = miss->t});
    }
}

bool gaps_are_widening(const clearance_rows *rows) {
    return rows->lack > 0 && rows->lack < (1 - LEAST_PROGRESS) * rows->lack_before;
}
