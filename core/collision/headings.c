/* As the robot turns, it stops hitting a wall only at a heading where the two just touch: a vertex
 * on the wall, or an end of the wall on a side or a vertex. Those headings have closed forms. So
 * the scan jumps from one to the next for whichever wall is in the way, and misses no range. */
#include "core/collision/headings.h"

#include "core/base/status.h"
#include "core/collision/motion.h"
#include "core/geometry/ring.h"

/* In touch depths. At a touching heading the robot overlaps by this, which still counts as free. */
#define CONTACT_OVERLAP 0.25
/* In radians. No point of the robot moves by a tenth of a touch in such a turn. */
#define HEADING_PRECISION (TOUCH_DEPTH / 10)
/* In radians: the least stride while the robot is wholly inside an obstacle. */
#define LEAST_BURIED_STRIDE 1e-3
/* In radians. Headings this close come from parallel walls. */
#define SAME_FLUSH_HEADING 1e-9
/* Each one may cost a search for a free pose, and a curved wall offers thousands. */
#define MAX_FLUSH_HEADINGS 128

typedef struct {
    const rvg_scene *scene;
    vec place;
    rvg_cancel cancel;
    heading_list contacts; /* with one wall, in order, in the full turn ahead */
} heading_scan;

static int compare_headings(const void *a, const void *b) {
    return COMPARE(*(const double *)a, *(const double *)b);
}

/* Adds the headings after `from` at which dot(fixed, turning turned by the heading) = value. */
static bool add_solutions(heading_list *contacts, vec fixed, vec turning, double value,
                          double from) {
    double most = norm(fixed) * norm(turning);
    if (!(fabs(value) < most)) return true;
    double aligned = atan2(cross(turning, fixed), dot(turning, fixed)), off = acos(value / most);
    for (int sign = -1; sign <= 1; sign += 2) {
        double ahead = remainder(aligned + sign * off - from, TAU);
        if (!PUSH(*contacts, from + (ahead > 0 ? ahead : ahead + TAU))) return false;
    }
    return true;
}

static rvg_status find_contacts(heading_scan *scan, const wall *w, double from) {
    const rvg_robot *robot = scan->scene->robot;
    double gap = robot->clearance - CONTACT_OVERLAP * robot->touch;
    vec ends[] = {minus(w->a, scan->place), minus(w->b, scan->place)};
    heading_list *contacts = &scan->contacts;
    contacts->count = 0;
    for (size_t i = 0; i < robot->shape.points.count; i++) {
        vec vertex = robot->shape.points.at[i], normal = robot->shape.normals.at[i];
        for (int k = 0; k < 2; k++) {
            vec end = ends[k];
            double on_wall = dot(w->normal, end) + (k ? gap : -gap);
            double on_side = dot(normal, vertex) + gap;
            double on_vertex = (dot(end, end) + dot(vertex, vertex) - gap * gap) / 2;
            TRY_MEMORY(add_solutions(contacts, w->normal, vertex, on_wall, from) &&
                       add_solutions(contacts, end, normal, on_side, from) &&
                       add_solutions(contacts, end, vertex, on_vertex, from));
        }
    }
    SORT(*contacts, compare_headings);
    return RVG_OK;
}

/* Advances *theta until the wall is out of the way; to infinity if it never is. */
static rvg_status turn_past(heading_scan *scan, const wall *w, double *theta) {
    TRY(find_contacts(scan, w, *theta));
    for (size_t i = 0; i < scan->contacts.count; i++) {
        TRY(cancel_status(scan->cancel));
        *theta = scan->contacts.at[i];
        step still = standing_step(pose_at(scan->place, *theta));
        if (!wall_blocks_step(w, scan->scene->robot, &still, FOR_POSES)) return RVG_OK;
    }
    *theta = INFINITY;
    return RVG_OK;
}

/* Advances *theta to the first free heading, or to at least `end`. */
static rvg_status turn_until_free(heading_scan *scan, double *theta, double end) {
    const rvg_scene *scene = scan->scene;
    const rvg_robot *robot = scene->robot;
    while (*theta < end && pose_status(scene, pose_at(scan->place, *theta), FOR_POSES) != RVG_OK) {
        TRY(cancel_status(scan->cancel));
        step still = standing_step(pose_at(scan->place, *theta));
        const wall *w = NULL;
        for (int k = 0; !w && k < wall_set_count(scene); k++)
            w = step_obstruction(wall_set(scene, k), robot, &still, FOR_POSES);
        if (w)
            TRY(turn_past(scan, w, theta));
        else /* Buried: its whole inner disc must cross a wall before it is free. */
            *theta += greater(robot->inner_radius / robot->radius, LEAST_BURIED_STRIDE);
    }
    return RVG_OK;
}

/* From a free heading. Its high is just blocked, or a full turn on. */
static span turn_until_blocked(const heading_scan *scan, double theta) {
    span last = {theta, theta + TAU};
    while (last.high - last.low > HEADING_PRECISION) {
        double middle = (last.low + last.high) / 2;
        if (can_move(scan->scene, pose_at(scan->place, last.low), pose_at(scan->place, middle)))
            last.low = middle;
        else
            last.high = middle;
    }
    return last;
}

static rvg_status scan_headings(heading_scan *scan, heading_ranges *ranges) {
    double theta = 0;
    /* Begin at a blocked heading, so that no range is cut in two. */
    if (pose_status(scan->scene, pose_at(scan->place, 0), FOR_POSES) == RVG_OK)
        theta = turn_until_blocked(scan, 0).high;
    if (theta == TAU) {
        ranges->at[ranges->count++] = (span){-PI, PI};
        return RVG_OK;
    }
    for (double end = theta + TAU; ranges->count < MAX_HEADING_RANGES;) {
        TRY(turn_until_free(scan, &theta, end));
        if (theta >= end) break;
        span last = turn_until_blocked(scan, theta);
        ranges->at[ranges->count++] = (span){theta, last.low};
        theta = last.high;
    }
    return RVG_OK;
}

rvg_status free_heading_ranges(const rvg_scene *scene, vec place, rvg_cancel cancel,
                               heading_ranges *ranges) {
    ranges->count = 0;
    /* A disc about the origin is covered at every heading. */
    const rvg_robot *robot = scene->robot;
    double covered = robot_depth(robot, (vec){0, 0}) + robot->clearance - 2 * robot->touch;
    if (covered > 0 &&
        (scene_locate(scene, place) != IN_THE_OPEN || !scene_disc_is_clear(scene, place, covered)))
        return RVG_OK;
    heading_scan scan = {.scene = scene, .place = place, .cancel = cancel};
    rvg_status status = scan_headings(&scan, ranges);
    free(scan.contacts.at);
    return status;
}

static bool add_if_new(heading_list *headings, double theta) {
    for (size_t i = 0; i < headings->count; i++)
        if (fabs(headings->at[i] - theta) < SAME_FLUSH_HEADING) return true;
    return PUSH(*headings, theta);
}

rvg_status add_flush_headings(const rvg_scene *scene, vec place, double shift,
                              heading_list *headings) {
    const rvg_robot *robot = scene->robot;
    double reach = robot->radius + lesser(shift, robot->radius);
    size_t most = headings->count + MAX_FLUSH_HEADINGS;
    for (int k = 0; k < wall_set_count(scene); k++) {
        strip near = strip_along(wall_set(scene, k), place, place, reach);
        for (const wall *w; headings->count < most && (w = strip_next_wall(&near));) {
            vec away = from_segment(place, w->a, w->b);
            if (norm(away) > reach) continue;
            vec along = dot(away, w->normal) > 0 ? right_of(w->normal) : left_of(w->normal);
            for (size_t i = 0; i < robot->hull.count && headings->count < most; i++) {
                vec own = minus(ring_next(&robot->hull, i), robot->hull.at[i]);
                double theta = wrap_angle(atan2(cross(own, along), dot(own, along)));
                TRY_MEMORY(add_if_new(headings, theta));
            }
        }
    }
    return RVG_OK;
}
