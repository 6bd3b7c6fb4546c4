#include "core/graph/layer_stack.h"

#include <assert.h>
#include <float.h>

#include "core/base/status.h"
#include "core/geometry/outlines.h"
#include "core/geometry/simplify.h"

/* In radii. A cell is wider than the robot, so that a test of one pose reads few of them. */
#define LEAST_CELL 2.1
/* In radii: how far the grid reaches past the walls. The origin stays within one of the floor. */
#define GRID_MARGIN 2
/* The slack is this share of a touch, and so leaves most of it to the exact check. */
#define SLACK_PER_TOUCH (1.0 / 8)
/* The fewest headings for a round robot. A slice is then 3.5 % wider than the robot. */
#define ROUND_HEADINGS 12
/* In radii. A side this long is taken for a wall, and a shorter one for part of a curve. */
#define LONG_SIDE 0.25
/* More sides would bound lengths better, but each adds vertices at every corner. */
#define DISC_SIDES 8
/* In radii: the least depth of the origin at which it is the disc's centre. */
#define LEAST_DISC 0.02
/* Relative, for the rounding of a bound. */
#define REACH_MARGIN 1.01

/* In radii: how far a slice of so many to the turn reaches past the robot. */
static double slice_bulge(int headings) {
    return 1 / cos(PI / headings) - 1;
}

/* A round robot needs fewer headings to find every path that the resolution promises: whatever its
 * heading, it is within a ring as thin as the room that is promised. */
static int count_headings(const rvg_robot *robot, int resolution) {
    int headings = ROUND_HEADINGS;
    while (headings < robot->symmetry && robot->symmetry % headings != 0) headings++;
    if (headings >= resolution) headings = ROUND_HEADINGS;
    double ring = 1 - (robot_depth(robot, (vec){0, 0}) + robot->clearance) / robot->radius;
    bool is_round = ring + slice_bulge(headings) <= PI / resolution;
    return is_round && headings < resolution ? headings : resolution;
}

static int common_divisor(int a, int b) {
    return b == 0 ? a : common_divisor(b, a % b);
}

static void choose_margins(layer_stack *s) {
    box bounds = s->map->bounds;
    double noise = 2 * DBL_EPSILON * greater(norm(bounds.low), norm(bounds.high));
    double allowed = SLACK_PER_TOUCH * s->robot->touch;
    s->slack = greater(allowed, 4 * noise);
    /* Where coordinates are too coarse to express a touch, the robot stays off the walls. */
    double margin = noise < allowed ? -allowed : 2 * noise;
    s->blocking = robot_growth(s->robot, margin, s->resolution);
    s->touching = robot_growth(s->robot, margin + s->slack, s->resolution);
}

static rvg_status turn_tips(oriented_robot *pose, const tip_list *tips, double theta) {
    TRY_MEMORY(RESIZE(pose->tips, tips->count));
    vec turn = times(rotation(theta), -1);
    for (size_t i = 0; i < tips->count; i++) {
        tip t = tips->at[i];
        pose->tips.at[i] = (tip){rotate(t.at, turn),
                                 {rotate(t.normals.first, turn), rotate(t.normals.last, turn)}};
    }
    return RVG_OK;
}

rvg_status orient_robot(oriented_robot *pose, const layer_stack *s, double theta) {
    pose->theta = theta;
    pose->inner = rotate(s->robot->inner, rotation(theta));
    TRY(turn_tips(pose, &s->tips, theta));
    return solid_make(&pose->body, &s->robot->shape, s->blocking, theta, 0);
}

/* The polygon is its own mirror image, so its tips need no turning. */
static rvg_status make_disc(layer_stack *s) {
    const rvg_robot *robot = s->robot;
    double least = LEAST_DISC * robot->radius;
    if (robot_depth(robot, (vec){0, 0}) + robot->clearance < least) s->disc_centre = robot->inner;
    double radius = robot_depth(robot, s->disc_centre) + robot->clearance - 2 * robot->touch;
    radius = greater(radius - 2 * s->slack, s->slack);
    vec points[DISC_SIDES];
    for (int i = 0; i < DISC_SIDES; i++) points[i] = rotation(i * TAU / DISC_SIDES);
    footprint shape;
    oriented_robot *pose = &s->poses[disc_layer(s)];
    rvg_status status = footprint_make(&shape, (rvg_ring){points, DISC_SIDES}, 0, NULL);
    for (size_t i = 0; i < shape.points.count; i++)
        shape.points.at[i] = times(shape.points.at[i], radius);
    if (status == RVG_OK) status = footprint_tips(&shape, (growth){s->slack, 0}, &pose->tips);
    if (status == RVG_OK) status = solid_make(&pose->body, &shape, (growth){0, 0}, 0, 0);
    footprint_free(&shape);
    return status;
}

static rvg_status make_layers(layer_stack *s, rvg_map *map, rvg_robot *robot, int resolution,
                              rvg_cancel cancel) {
    *s = (layer_stack){.map = rvg_map_retain(map), .robot = rvg_robot_retain(robot)};
    if (resolution < RVG_MIN_RESOLUTION || resolution > RVG_MAX_RESOLUTION || !map->regions.bounded)
        return RVG_BAD_ARGUMENT;
    s->resolution = resolution;
    s->headings = count_headings(robot, resolution);
    s->copies = common_divisor(robot->symmetry, s->headings);
    s->layers = s->headings / s->copies;
    s->step = TAU / s->headings;
    s->thickening = MOST_GROWTH * slice_bulge(resolution) * robot->radius;
    choose_margins(s);
    TRY(footprint_tips(&robot->shape, s->touching, &s->tips));
    TRY_MEMORY(s->poses = allocate(s->layers + 1, sizeof *s->poses));
    for (int i = 0; i < s->layers; i++) {
        TRY(orient_robot(&s->poses[i], s, i * s->step));
        TRY(cancel_status(cancel));
    }
    return make_disc(s);
}

/* Curves are drawn as finely as turns are, so both errors shrink with the resolution's square. */
static simplification simplification_for(const layer_stack *s) {
    return (simplification){s->thickening / MOST_GROWTH, LONG_SIDE * s->robot->radius};
}

static rvg_status simplify_and_prune(const layer_stack *s, const rvg_map *map, rvg_cancel cancel,
                                     outlines *lines) {
    TRY(simplify_map(map, simplification_for(s), cancel, lines));
    return outlines_prune(lines, s->map->bounds, &map->regions, cancel);
}

rvg_status stack_make(layer_stack *s, rvg_map *map, rvg_robot *robot, int resolution,
                      rvg_cancel cancel) {
    TRY(make_layers(s, map, robot, resolution, cancel));
    outlines simpler = {0};
    bool is_fine = has_fine_curves(map, simplification_for(s));
    rvg_status status = is_fine ? simplify_and_prune(s, map, cancel, &simpler) : RVG_OK;
    box grid = box_grown(clip_frame(map->bounds), GRID_MARGIN * robot->radius);
    if (status == RVG_OK)
        status = wall_index_build_stable(&s->index, is_fine ? &simpler : &map->lines, grid,
                                         LEAST_CELL * robot->radius);
    outlines_free(&simpler);
    return status;
}

rvg_status stack_extend(layer_stack *s, const layer_stack *base, const rvg_map *extra,
                        rvg_cancel cancel) {
    assert(!base->extra);
    TRY(make_layers(s, base->map, base->robot, base->resolution, cancel));
    s->extra = extra;
    outlines more = {0};
    rvg_status status = simplify_and_prune(s, extra, cancel, &more);
    if (status == RVG_OK) status = wall_index_extend(&s->index, &base->index, &more);
    if (status == RVG_OK) status = wall_index_build(&s->added, &more);
    outlines_free(&more);
    return status;
}

size_t oriented_robot_bytes(const oriented_robot *pose) {
    return ARRAY_BYTES(pose->tips) + ARRAY_BYTES(pose->body.sides) +
           ARRAY_BYTES(pose->body.pieces) + ARRAY_BYTES(pose->body.hull);
}

size_t stack_bytes(const layer_stack *s) {
    return wall_index_bytes(&s->index) + wall_index_bytes(&s->added) +
           s->layers * oriented_robot_bytes(s->poses);
}

void oriented_robot_free(oriented_robot *pose) {
    solid_free(&pose->body);
    free(pose->tips.at);
}

void stack_free(layer_stack *s) {
    for (int i = 0; s->poses && i <= s->layers; i++) oriented_robot_free(&s->poses[i]);
    free(s->poses);
    free(s->tips.at);
    wall_index_free(&s->index);
    wall_index_free(&s->added);
    rvg_map_release(s->map);
    rvg_robot_release(s->robot);
}

rvg_status vertices_in_cells(const layer_stack *s, const wall_index *corners,
                             const oriented_robot *pose, cell_block cells, node_list *vertices) {
    const wall_index *index = &s->index;
    double reach = REACH_MARGIN * (pose->body.extent + s->slack);
    box area = box_grown(block_bounds(index, cells), reach);
    cell_block near = cells_under(corners, area);
    for (int row = near.bottom; row <= near.top; row++) {
        const uint32_t *starts = corners->corner_starts + (size_t)row * corners->columns;
        for (uint32_t k = starts[near.left]; k < starts[near.right + 1]; k++) {
            const corner *c = &corners->corners[k];
            if (!box_holds(area, c->at)) continue;
            for (const tip *t = pose->tips.at; t < pose->tips.at + pose->tips.count; t++) {
                vec at = plus(c->at, t->at);
                cone normals;
                if (cones_overlap(c->normals, t->normals, &normals) &&
                    block_holds(index, cells, at) &&
                    !solid_is_blocked(&pose->body, index, at, at) &&
                    stack_is_open(s, plus(at, pose->inner)))
                    TRY_MEMORY(PUSH(*vertices, reflex_vertex(at, normals)));
            }
        }
    }
    return RVG_OK;
}
