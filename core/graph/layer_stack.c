#include "core/graph/layer_stack.h"

#include <float.h>

#include "core/base/status.h"

/* At least three layers remain, so that the two turns from a layer lead to different ones. */
static int count_copies(int symmetry, int resolution) {
    for (int copies = symmetry; copies > 1; copies--)
        if (symmetry % copies == 0 && resolution % copies == 0 && resolution / copies >= 3)
            return copies;
    return 1;
}

static void choose_margins(layer_stack *s) {
    box bounds = s->map->bounds;
    double noise = 2 * DBL_EPSILON * greater(norm(bounds.low), norm(bounds.high));
    s->slack = greater(s->robot->touch / 8, 4 * noise);
    /* Where coordinates are too coarse to express a touch, the robot stays off the walls. */
    double margin = noise < s->robot->touch / 8 ? -s->robot->touch / 8 : 2 * noise;
    s->blocking = robot_growth(s->robot, margin, s->resolution);
    s->touching = robot_growth(s->robot, margin + s->slack, s->resolution);
}

rvg_status stack_make(layer_stack *s, rvg_map *map, rvg_robot *robot, int resolution) {
    *s = (layer_stack){.map = rvg_map_retain(map), .robot = rvg_robot_retain(robot)};
    if (resolution < RVG_MIN_RESOLUTION || resolution > RVG_MAX_RESOLUTION || !map->regions.bounded)
        return RVG_BAD_ARGUMENT;
    s->resolution = resolution;
    s->copies = count_copies(robot->symmetry, resolution);
    s->layers = resolution / s->copies;
    s->step = TAU / resolution;
    choose_margins(s);
    TRY(wall_index_build(&s->index, &map->lines, 2.1 * robot->radius, 2 * robot->radius));
    TRY(footprint_tips(&robot->shape, s->touching, &s->tips));
    TRY_MEMORY(s->solids = allocate(s->layers, sizeof(solid)));
    for (int i = 0; i < s->layers; i++)
        TRY(solid_make(&s->solids[i], &robot->shape, s->blocking, i * s->step, 0));
    return RVG_OK;
}

void stack_free(layer_stack *s) {
    for (int i = 0; s->solids && i < s->layers; i++) solid_free(&s->solids[i]);
    free(s->solids);
    free(s->tips.at);
    wall_index_free(&s->index);
    rvg_map_release(s->map);
    rvg_robot_release(s->robot);
}

rvg_status orient_robot(oriented_robot *pose, const layer_stack *s, const rvg_map *extra,
                        double theta) {
    pose->stack = s;
    pose->extra = extra;
    pose->theta = theta;
    pose->inner = rotate(s->robot->inner, rotation(theta));
    TRY_MEMORY(RESIZE(pose->tips, s->tips.count));
    vec turn = times(rotation(theta), -1);
    for (size_t i = 0; i < s->tips.count; i++) {
        tip t = s->tips.at[i];
        pose->tips.at[i] = (tip){rotate(t.at, turn),
                                 {rotate(t.normals.first, turn), rotate(t.normals.last, turn)}};
    }
    return solid_make(&pose->body, &s->robot->shape, s->blocking, theta, 0);
}

void oriented_robot_free(oriented_robot *pose) {
    solid_free(&pose->body);
    free(pose->tips.at);
}

static bool is_free_in(const oriented_robot *pose, const rvg_map *map, const wall_index *index,
                       vec at) {
    return !solid_is_blocked(&pose->body, index, at, at) &&
           regions_locate(&map->regions, plus(at, pose->inner)) == IN_THE_OPEN;
}

/* With a cell other than NO_ID, only those in it. */
static rvg_status add_vertices(const oriented_robot *pose, const corner *c, uint32_t cell,
                               node_list *vertices) {
    const layer_stack *s = pose->stack;
    for (size_t i = 0; i < pose->tips.count; i++) {
        vec at = plus(c->at, pose->tips.at[i].at);
        cone normals;
        if ((cell != NO_ID && cell_of(&s->index, at) != cell) ||
            !cones_overlap(c->normals, pose->tips.at[i].normals, &normals) ||
            !is_free_in(pose, s->map, &s->index, at) ||
            (pose->extra && !is_free_in(pose, pose->extra, &pose->extra->index, at)))
            continue;
        TRY_MEMORY(PUSH(*vertices, reflex_vertex(at, normals)));
    }
    return RVG_OK;
}

rvg_status vertices_of_corner(const oriented_robot *pose, const corner *c, node_list *vertices) {
    return add_vertices(pose, c, NO_ID, vertices);
}

rvg_status vertices_in_cell(const oriented_robot *pose, uint32_t cell, node_list *vertices) {
    const wall_index *own = &pose->stack->index;
    vec centre = cell_centre(own, cell);
    double reach = 0.51 * own->cell + 1.01 * pose->body.extent;
    box area = box_grown((box){centre, centre}, reach);
    for (int k = 0; k < (pose->extra ? 2 : 1); k++) {
        const wall_index *index = k ? &pose->extra->index : own;
        strip near = strip_along(index, centre, centre, reach - index->overhang);
        for (const corner *c; (c = strip_next_corner(&near));)
            if (box_holds(area, c->at)) TRY(add_vertices(pose, c, cell, vertices));
    }
    return RVG_OK;
}
