/* The nearest free pose to one in collision: it lies on an open part of some slide. */
#include <float.h>

#include "core/base/status.h"
#include "core/collision/contacts.h"
#include "core/collision/motion.h"
#include "core/geometry/ring.h"

#define EVEN_HEADINGS 72
#define MAX_FLUSH_HEADINGS 128

typedef struct {
    const rvg_scene *scene;
    rvg_cancel cancel;
    vec wanted;
    double limit; /* the tolerance, and then the best distance so far */
    double margin;
    bool found;
    rvg_pose best;
    solid touching, blocking;
    slide_list slides;
    span_list open;
    ARRAY(double) headings;
} finder;

static rvg_status try_slide(finder *f, const slide *s, double theta) {
    if (norm(from_segment(f->wanted, s->from, s->to)) > f->limit) return RVG_OK;
    f->open.count = 0;
    TRY_MEMORY(PUSH(f->open, (span){0, 1}));
    TRY(solid_clip(&f->blocking, &f->scene->map->index, s->from, s->to, 0, &f->open));
    if (f->scene->extra)
        TRY(solid_clip(&f->blocking, &f->scene->extra->index, s->from, s->to, 0, &f->open));
    double ideal = nearest_fraction(f->wanted, s->from, s->to);
    for (size_t i = 0; i < f->open.count; i++) {
        vec p = between(s->from, s->to, clamp(ideal, f->open.at[i].low, f->open.at[i].high));
        double away = distance(p, f->wanted);
        if (away > f->limit || pose_status(f->scene, pose_at(p, theta), FOR_POSES) != RVG_OK)
            continue;
        f->found = true;
        f->limit = away;
        f->best = pose_at(p, theta);
    }
    return RVG_OK;
}

static rvg_status try_cells(finder *f, const wall_index *index, double theta, double within) {
    box area =
        box_grown((box){f->wanted, f->wanted}, within + f->touching.extent + index->overhang);
    for (int row = row_of(index, area.low.y); row <= row_of(index, area.high.y); row++) {
        for (int k = column_of(index, area.low.x); k <= column_of(index, area.high.x); k++) {
            TRY(cancel_status(f->cancel));
            f->slides.count = 0;
            TRY(slides_in_cell(index, row * index->columns + k, &f->touching, &f->slides));
            for (size_t i = 0; i < f->slides.count; i++) TRY(try_slide(f, &f->slides.at[i], theta));
        }
    }
    return RVG_OK;
}

/* Looks ever further, so that a large tolerance costs only what the answer's distance does. */
static rvg_status try_heading(finder *f, double theta) {
    const rvg_robot *robot = f->scene->robot;
    TRY(solid_make(&f->touching, &robot->shape, robot_growth(robot, f->margin, 576), theta, 0));
    TRY(solid_make(&f->blocking, &robot->shape, robot_growth(robot, f->margin / 2, 576), theta, 0));
    box bounds = f->scene->map->bounds;
    double all = distance(bounds.low, bounds.high) + distance(bounds.low, f->wanted);
    for (double within = robot->radius;; within *= 4) {
        TRY(try_cells(f, &f->scene->map->index, theta, lesser(within, f->limit)));
        if (f->scene->extra)
            TRY(try_cells(f, &f->scene->extra->index, theta, lesser(within, f->limit)));
        if (within >= f->limit || within >= all) return RVG_OK;
    }
}

/* A tight bay admits only headings that lay a side of the robot along one of its walls. */
static rvg_status add_flush_headings(finder *f, const wall_index *index) {
    const rvg_robot *robot = f->scene->robot;
    double reach = robot->radius + lesser(f->limit, robot->radius);
    strip near = strip_along(index, f->wanted, f->wanted, reach);
    for (const wall *w; (w = strip_next_wall(&near));) {
        vec away = from_segment(f->wanted, w->a, w->b);
        if (norm(away) > reach) continue;
        vec along = dot(away, w->normal) > 0 ? right_of(w->normal) : left_of(w->normal);
        for (size_t i = 0; i < robot->hull.count; i++) {
            vec own = minus(ring_next(&robot->hull, i), robot->hull.at[i]);
            double theta = wrap_angle(atan2(cross(own, along), dot(own, along)));
            bool known = f->headings.count >= EVEN_HEADINGS + MAX_FLUSH_HEADINGS;
            for (size_t k = 0; !known && k < f->headings.count; k++)
                known = fabs(f->headings.at[k] - theta) < 1e-9;
            if (!known) TRY_MEMORY(PUSH(f->headings, theta));
        }
    }
    return RVG_OK;
}

static rvg_status find(finder *f, double theta, bool any_heading) {
    for (int i = 0; i < (any_heading ? EVEN_HEADINGS : 1); i++)
        TRY_MEMORY(PUSH(f->headings, wrap_angle(theta + i * TAU / EVEN_HEADINGS)));
    if (any_heading) TRY(add_flush_headings(f, &f->scene->map->index));
    if (any_heading && f->scene->extra) TRY(add_flush_headings(f, &f->scene->extra->index));
    for (size_t i = 0; i < f->headings.count; i++) {
        f->best = pose_at(f->wanted, f->headings.at[i]);
        f->found = pose_status(f->scene, f->best, FOR_POSES) == RVG_OK;
        if (f->found) return RVG_OK;
    }
    for (size_t i = 0; f->limit > 0 && i < f->headings.count; i++)
        TRY(try_heading(f, f->headings.at[i]));
    return RVG_OK;
}

rvg_status rvg_find_free_pose(const rvg_scene *scene, rvg_pose pose, bool any_heading,
                              double tolerance, rvg_cancel cancel, rvg_pose *found) {
    if (any_heading) pose.theta = 0;
    rvg_status verdict = rvg_check_pose(scene, pose);
    if (verdict == RVG_BAD_ARGUMENT || !(tolerance >= 0 && tolerance <= RVG_MAX_COORDINATE))
        return RVG_BAD_ARGUMENT;
    if (verdict == RVG_OK) {
        *found = pose;
        return RVG_OK;
    }
    finder f = {.scene = scene, .cancel = cancel, .wanted = position(pose), .limit = tolerance};
    f.margin = greater(scene->robot->touch / 8, 16 * DBL_EPSILON * norm(f.wanted));
    rvg_status status = find(&f, pose.theta, any_heading);
    solid_free(&f.touching);
    solid_free(&f.blocking);
    free(f.slides.at);
    free(f.open.at);
    free(f.headings.at);
    if (status != RVG_OK) return status;
    if (f.found) *found = f.best;
    return f.found ? RVG_OK : verdict;
}
