/* Edits: an updated graph is the one that a fresh build gives, and shares parts with the last. */
#include "tests/unit/check.h"
#include "tests/unit/worlds.h"

#define WIDTH 48.0
#define DEPTH 36.0
#define ITEMS 70
#define CURVE_POINTS 120

typedef struct {
    vec outer[CURVE_POINTS], hole[4];
    rvg_ring hole_ring;
} item;

typedef struct {
    world world; /* for its robot and its random numbers */
    item items[ITEMS];
    rvg_polygon obstacles[ITEMS];
    size_t count;
} floor_plan;

static void put_rectangle(vec *corners, vec centre, vec half, double angle) {
    for (int i = 0; i < 4; i++) {
        vec arm = {i == 1 || i == 2 ? half.x : -half.x, i > 1 ? half.y : -half.y};
        corners[i] = plus(centre, rotate(arm, rotation(angle)));
    }
}

/* A pallet, a long wall, a round column, a cage, or a block so large that it buries others. */
static void draw_item(floor_plan *f, size_t i) {
    world *w = &f->world;
    item *it = &f->items[i];
    vec centre = {uniform(w, 0, WIDTH), 0};
    centre.y = uniform(w, 0, DEPTH);
    double kind = uniform(w, 0, 1), angle = uniform(w, 0, 1) < 0.5 ? 0 : uniform(w, 0, PI);
    vec half = kind < 0.1    ? (vec){7, 0.1}
               : kind < 0.15 ? (vec){5, 4}
               : kind < 0.25 ? (vec){2, 2}
                             : (vec){0.6, 0.4};
    put_rectangle(it->outer, centre, half, angle);
    f->obstacles[i] = (rvg_polygon){.outer = {it->outer, 4}};
    if (kind >= 0.15 && kind < 0.25) {
        put_rectangle(it->hole, centre, (vec){1.8, 1.8}, angle);
        it->hole_ring = RING(it->hole);
        f->obstacles[i] = (rvg_polygon){{it->outer, 4}, &it->hole_ring, 1};
    } else if (kind > 0.95) {
        for (int k = 0; k < CURVE_POINTS; k++)
            it->outer[k] = plus(centre, times(rotation(k * TAU / CURVE_POINTS), 0.5));
        f->obstacles[i].outer.count = CURVE_POINTS;
    }
}

static rvg_map *map_of_plan(const floor_plan *f) {
    static const vec boundary[] = {{0, 0}, {WIDTH, 0}, {WIDTH, DEPTH}, {0, DEPTH}};
    rvg_map *map;
    assert_ok(rvg_map_create(&RING(boundary), f->obstacles, f->count, &map, NULL));
    return map;
}

/* Adds, removes, replaces or nudges an item. */
static void edit(floor_plan *f) {
    double kind = uniform(&f->world, 0, 1);
    size_t i = (size_t)uniform(&f->world, 0, (double)f->count);
    if (kind < 0.25 && f->count < ITEMS) {
        draw_item(f, f->count++);
    } else if (kind < 0.5) {
        f->count--;
    } else if (kind < 0.75) {
        draw_item(f, i);
    } else {
        for (size_t k = 0; k < f->obstacles[i].outer.count; k++) f->items[i].outer[k].x += 0.05;
    }
}

static void count_parts(const rvg_graph *before, const rvg_graph *after, size_t *shared,
                        size_t *all) {
    for (size_t i = 1, size; i < rvg_graph_part_count(after); i++) {
        const void *part = rvg_graph_part(after, i, &size);
        *all += part != NULL;
        *shared += part && part == rvg_graph_part(before, i, &size);
    }
}

TEST(any_series_of_edits_gives_the_graph_of_a_fresh_build) {
    static floor_plan f;
    size_t shared = 0, all = 0;
    for (uint64_t seed = 0; seed < FOOTPRINT_KINDS; seed++) {
        f.world = world_make(seed, 0, seed % 3 == 1 ? 0.1 : 0);
        for (f.count = 0; f.count < ITEMS - 10; f.count++) draw_item(&f, f.count);
        rvg_map *map = map_of_plan(&f);
        rvg_graph *graph = graph_of(map, f.world.robot, 8, 1);
        for (int step = 0; step < 8; step++) {
            for (int k = 0; k < (step == 3 ? 5 : 1); k++) edit(&f);
            rvg_map_release(map);
            map = map_of_plan(&f);
            rvg_graph *updated, *fresh = graph_of(map, f.world.robot, 8, 1);
            assert_ok(rvg_graph_update(graph, map, &(rvg_build_options){.threads = 1 + step % 2},
                                       &updated));
            count_parts(graph, updated, &shared, &all);
            rvg_graph_release(graph);
            assert_same_graph(updated, fresh);
            rvg_graph_release(fresh);
            graph = updated;
        }
        rvg_graph_release(graph);
        rvg_map_release(map);
        world_free(&f.world);
    }
    assert_in_range(shared, all / 10, all - 1);
}

/* Two rooms that cannot see each other: an edit in one leaves the far end of the other alone. */
TEST(an_edit_leaves_what_it_cannot_see_alone) {
    static const vec boundary[] = {{0, 0}, {60, 0}, {60, 10}, {0, 10}};
    vec points[21][4];
    rvg_polygon obstacles[21] = {0};
    for (int i = 0; i < 21; i++) {
        put_rectangle(points[i], (vec){30, 5}, (vec){0.2, 6}, 0);
        if (i > 0) put_rectangle(points[i], (vec){2.85 * i, 3 + i % 2 * 4}, (vec){0.6, 0.4}, i);
        obstacles[i].outer = RING(points[i]);
    }
    world w = world_make(0, 0, 0);
    rvg_map *before, *after;
    assert_ok(rvg_map_create(&RING(boundary), obstacles, 21, &before, NULL));
    assert_ok(rvg_map_create(&RING(boundary), obstacles, 20, &after, NULL));
    rvg_graph *graph = graph_of(before, w.robot, 12, 1), *updated;
    assert_ok(rvg_graph_update(graph, after, &(rvg_build_options){.threads = 1}, &updated));
    size_t shared = 0, all = 0;
    count_parts(graph, updated, &shared, &all);
    assert_in_range(shared, all / 2, all - 1);
    rvg_graph_release(graph);
    rvg_graph_release(updated);
    rvg_map_release(before);
    rvg_map_release(after);
    world_free(&w);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(any_series_of_edits_gives_the_graph_of_a_fresh_build),
        cmocka_unit_test(an_edit_leaves_what_it_cannot_see_alone)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
