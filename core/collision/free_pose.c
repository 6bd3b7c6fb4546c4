/* At one heading, the free point nearest to a blocked one lies on the boundary of free space, and
 * so on a part of some contact edge that no other wall blocks. */
#include "core/collision/free_pose.h"

#include <float.h>

#include "core/base/status.h"
#include "core/collision/contacts.h"
#include "core/collision/headings.h"
#include "core/collision/motion.h"

/* A pose of any heading is tried every 5 degrees, and flush with each wall near it. */
#define EVEN_HEADINGS 72
/* A clearance's arcs are as fine as in a graph of this resolution: 11 degrees a side. */
#define ARC_RESOLUTION 576
/* The found pose keeps off the walls by this many touch depths, or roundings of a coordinate. */
#define MARGIN_TOUCHES 0.125
#define MARGIN_ROUNDINGS 16
/* Each look at the walls reaches this many times as far as the one before. */
#define WIDENING 4

typedef struct {
    const pose_search *search;
    const rvg_scene *scene;
    vec wanted;
    double limit; /* the tolerance, and then the best distance so far */
    bool found;
    rvg_pose best;
    solid touching, blocking; /* the footprint with the margin, and with half of it */
    contact_list contacts;
    span_list open;
    heading_list headings;
} finder;

static rvg_status try_pose(finder *f, rvg_pose pose) {
    double away = distance(position(pose), f->wanted);
    if (away > f->limit || pose_status(f->scene, pose, FOR_POSES) != RVG_OK) return RVG_OK;
    rvg_status status = f->search->filter ? f->search->filter(f->search->context, pose) : RVG_OK;
    if (status != RVG_OK) return status == RVG_IN_COLLISION ? RVG_OK : status;
    f->found = true;
    f->limit = away;
    f->best = pose;
    return RVG_OK;
}

static rvg_status try_edge(finder *f, const contact_edge *edge, double theta) {
    if (norm(from_segment(f->wanted, edge->from, edge->to)) > f->limit) return RVG_OK;
    TRY(cancel_status(f->search->cancel));
    f->open.count = 0;
    TRY_MEMORY(PUSH(f->open, (span){0, 1}));
    for (int k = 0; k < wall_set_count(f->scene); k++)
        TRY(solid_clip(&f->blocking, wall_set(f->scene, k), edge->from, edge->to, 0, &f->open));
    double ideal = nearest_fraction(f->wanted, edge->from, edge->to);
    for (size_t i = 0; i < f->open.count; i++) {
        double t = clamp(ideal, f->open.at[i].low, f->open.at[i].high);
        TRY(try_pose(f, pose_at(between(edge->from, edge->to, t), theta)));
    }
    return RVG_OK;
}

static rvg_status try_cells(finder *f, const wall_index *index, double theta, double within) {
    box area =
        box_grown((box){f->wanted, f->wanted}, within + f->touching.extent + index->overhang);
    for (int row = row_of(index, area.low.y); row <= row_of(index, area.high.y); row++) {
        TRY(cancel_status(f->search->cancel));
        for (int k = column_of(index, area.low.x); k <= column_of(index, area.high.x); k++) {
            f->contacts.count = 0;
            TRY(contacts_in_cell(index, row * index->columns + k, &f->touching, &f->contacts));
            for (size_t i = 0; i < f->contacts.count; i++)
                TRY(try_edge(f, &f->contacts.at[i], theta));
        }
    }
    return RVG_OK;
}

/* Looks ever further, so that a large tolerance costs only what the answer's distance does. */
static rvg_status try_shifts(finder *f, double theta) {
    const rvg_robot *robot = f->scene->robot;
    double margin =
        greater(MARGIN_TOUCHES * robot->touch, MARGIN_ROUNDINGS * DBL_EPSILON * norm(f->wanted));
    TRY(solid_make(&f->touching, &robot->shape, robot_growth(robot, margin, ARC_RESOLUTION), theta,
                   0));
    TRY(solid_make(&f->blocking, &robot->shape, robot_growth(robot, margin / 2, ARC_RESOLUTION),
                   theta, 0));
    box bounds = f->scene->map->bounds;
    double whole_map = distance(bounds.low, bounds.high) + distance(bounds.low, f->wanted);
    for (double within = robot->radius;; within *= WIDENING) {
        for (int k = 0; k < wall_set_count(f->scene); k++)
            TRY(try_cells(f, wall_set(f->scene, k), theta, lesser(within, f->limit)));
        if (within >= f->limit || within >= whole_map) return RVG_OK;
    }
}

static rvg_status list_headings(finder *f) {
    if (!f->search->any_heading) {
        TRY_MEMORY(PUSH(f->headings, wrap_angle(f->search->wanted.theta)));
        return RVG_OK;
    }
    for (int i = 0; i < EVEN_HEADINGS; i++)
        TRY_MEMORY(PUSH(f->headings, wrap_angle(i * TAU / EVEN_HEADINGS)));
    return add_flush_headings(f->scene, f->wanted, f->limit, &f->headings);
}

static rvg_status try_narrow_ranges(finder *f) {
    heading_ranges ranges;
    TRY(free_heading_ranges(f->scene, f->wanted, f->search->cancel, &ranges));
    for (int i = 0; i < ranges.count && !f->found; i++)
        TRY(try_pose(f, pose_at(f->wanted, range_middle(ranges.at[i]))));
    return RVG_OK;
}

static rvg_status find(finder *f) {
    TRY(list_headings(f));
    for (size_t i = 0; i < f->headings.count && !f->found; i++) {
        TRY(cancel_status(f->search->cancel));
        TRY(try_pose(f, pose_at(f->wanted, f->headings.at[i])));
    }
    if (!f->found && f->search->any_heading) TRY(try_narrow_ranges(f));
    for (size_t i = 0; f->limit > 0 && i < f->headings.count; i++)
        TRY(try_shifts(f, f->headings.at[i]));
    return f->found ? RVG_OK : RVG_IN_COLLISION;
}

rvg_status nearest_free_pose(const pose_search *search, rvg_pose *found) {
    finder f = {.search = search,
                .scene = search->scene,
                .wanted = position(search->wanted),
                .limit = search->tolerance};
    rvg_status status = find(&f);
    solid_free(&f.touching);
    solid_free(&f.blocking);
    free(f.contacts.at);
    free(f.open.at);
    free(f.headings.at);
    if (status == RVG_OK) *found = f.best;
    return status;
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
    pose_search search = {scene, pose, any_heading, tolerance, cancel, NULL, NULL};
    rvg_status status = nearest_free_pose(&search, found);
    return status == RVG_IN_COLLISION ? verdict : status;
}
