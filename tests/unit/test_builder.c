#include <string.h>

#include "core/builder/build.h"
#include "core/collision/motion.h"
#include "core/graph/graph.h"
#include "core/graph/overlay.h"
#include "tests/unit/check.h"
#include "tests/unit/obvious.h"

/* Merged corners, tangency, shadows, edges behind edges and shared copies all leave this alone. */
TEST(each_layer_is_as_short_as_a_graph_with_nothing_pruned) {
    rvg_workspace *workspace;
    assert_ok(rvg_workspace_create(&workspace));
    int bent = 0;
    for (uint64_t seed = 0; seed < 24; seed++) {
        world w = world_make(seed, 10, 0);
        for (int i = 0; seed % 4 == 0 && i < 6; i++) { /* racks in a row, of which some touch */
            double x = 2 + 1.5 * i, end = x + (i % 2 ? 0.5 : 1.5);
            w.obstacles[i] = (polygon){{{x, 5}, {end, 5}, {end, 6}, {x, 6}}, 4};
        }
        rvg_map_release(w.map);
        w.scene.map = w.map = map_of(&w, 0, w.obstacle_count, true);
        rvg_graph *graph = graph_of(w.map, w.robot, 12, 1);
        for (int i = 0; i < 8; i++) {
            double theta = floor(uniform(&w, -5, 7)) * TAU / 12;
            rvg_query query = {.start = free_pose(&w, &w.scene, &theta), .alpha = 1, .beta = 1e4};
            query.goal.pose = free_pose(&w, &w.scene, &theta);
            double expected = obvious_length(&w, query.start, position(query.goal.pose));
            rvg_path path;
            rvg_status status = rvg_plan(graph, workspace, &query, &path, NULL);
            rvg_travel travel = rvg_measure(path.poses, path.count);
            assert_int_equal(status == RVG_OK && travel.rotation == 0, isfinite(expected));
            if (isfinite(expected)) assert_near(travel.length, expected, 1e-5);
            bent += isfinite(expected) && path.count > 2;
            rvg_path_free(&path);
        }
        rvg_graph_release(graph);
        world_free(&w);
    }
    assert_true(bent > 80);
    rvg_workspace_free(workspace);
}

static void check_edge(const world *w, const rvg_graph *graph, node_id from, edge e) {
    const layer_stack *s = &graph->stack;
    const node *a = node_at(graph, from), *b = node_at(graph, edge_end(e));
    rvg_pose here = pose_at(a->at, layer_heading(s, graph->tiles[from.tile], a->layer));
    rvg_pose there = pose_at(b->at, layer_heading(s, graph->tiles[e.tile], b->layer));
    if (e.kind == TURN_UP && there.theta <= here.theta) there.theta += s->layers * s->step;
    if (e.kind == TURN_DOWN && there.theta >= here.theta) there.theta -= s->layers * s->step;
    assert_true(fabs(there.theta - here.theta) <= (e.kind == MOVE ? 0 : s->step * (1 + 1e-12)));
    rvg_pose via = a->turns ? pose_at(a->at, there.theta) : pose_at(b->at, here.theta);
    assert_true(can_move(&w->scene, here, via) && can_move(&w->scene, via, there));
}

TEST(every_edge_passes_the_exact_check) {
    int aisles = 0;
    for (uint64_t seed = 0; seed < 12; seed++) {
        world w = world_make(seed, 12, seed % 5 < 2 ? 0.1 : 0);
        rvg_graph *graph = graph_of(w.map, w.robot, 10 + (int)seed, 1);
        assert_true(graph->edges > 100);
        aisles += graph->aisle_count;
        for (uint32_t number = 0; number < graph->header.tiles; number++) {
            const graph_tile *t = graph->tiles[number];
            for (uint32_t i = 0; t && i < t->header.nodes; i++) {
                const node *n = &t->nodes[i];
                if (n->layer == disc_layer(&graph->stack)) continue;
                assert_ok(rvg_check_pose(
                    &w.scene, pose_at(n->at, layer_heading(&graph->stack, t, n->layer))));
                for (const edge *e = edges_begin(t, i); e < edges_end(t, i); e++)
                    check_edge(&w, graph, (node_id){number, i}, *e);
            }
        }
        rvg_graph_release(graph);
        world_free(&w);
    }
    assert_true(aisles > 0);
}

TEST(an_overlay_cuts_every_edge_that_an_obstacle_blocks) {
    int cut = 0, added = 0;
    for (uint64_t seed = 0; seed < 12; seed++) {
        world w = world_make(seed, 12, seed % 5 < 2 ? 0.1 : 0);
        rvg_map *some = map_of(&w, 0, 8, true), *rest = map_of(&w, 8, w.obstacle_count - 8, false);
        rvg_graph *base = graph_of(some, w.robot, 10 + (int)seed, 1), *graph;
        assert_ok(graph_with_obstacles(base, rest, &(rvg_build_options){.threads = 1}, &graph));
        for (uint32_t number = 0; number < graph->header.tiles; number++) {
            const graph_tile *t = graph->tiles[number];
            for (uint32_t i = 0; t && i < t->header.nodes; i++) {
                const node *n = &t->nodes[i];
                if (n->layer == disc_layer(&graph->stack)) continue;
                rvg_pose pose = pose_at(n->at, layer_heading(&graph->stack, t, n->layer));
                bool is_new = number >= graph->grid_tiles;
                added += is_new;
                if (is_new) assert_ok(rvg_check_pose(&w.scene, pose));
                if (rvg_check_pose(&w.scene, pose) != RVG_OK) continue;
                for (const edge *e = edges_begin(t, i); e < edges_end(t, i); e++) {
                    if (is_cut(graph, (node_id){number, i}, *e))
                        cut++;
                    else
                        check_edge(&w, graph, (node_id){number, i}, *e);
                }
            }
        }
        rvg_graph_release(graph);
        rvg_graph_release(base);
        rvg_map_release(some);
        rvg_map_release(rest);
        world_free(&w);
    }
    assert_true(cut > 1000 && added > 1000);
}

static void reverse(polygon *p) {
    polygon was = *p;
    for (size_t i = 0; i < p->count; i++) p->points[i] = was.points[(p->count + 1 - i) % p->count];
}

TEST(threads_order_and_winding_change_no_byte) {
    for (uint64_t seed = 0; seed < FOOTPRINT_KINDS; seed++) {
        world w = world_make(seed, 14, 0), other = w;
        reverse(&other.boundary);
        for (size_t i = 0; i < w.obstacle_count; i++) {
            other.obstacles[i] = w.obstacles[w.obstacle_count - 1 - i];
            reverse(&other.obstacles[i]);
        }
        rvg_map *map = map_of(&other, 0, w.obstacle_count, true);
        rvg_graph *alone = graph_of(w.map, w.robot, 120, 1),
                  *together = graph_of(map, w.robot, 120, 5);
        /* A smaller build would use only one thread. */
        assert_true(alone->stack.index.wall_count * alone->stack.layers > 2500);
        assert_same_graph(alone, together);
        rvg_graph_release(alone);
        rvg_graph_release(together);
        rvg_map_release(map);
        world_free(&w);
    }
}

/* The blob less `cut` bytes at its end, with one bit flipped at `damaged` if it is that long. */
static rvg_status load_copy(const world *w, const rvg_graph *graph, size_t cut, size_t damaged,
                            rvg_graph **loaded) {
    size_t size;
    const void *whole = rvg_graph_blob(graph, &size);
    unsigned char *blob = malloc(size);
    assert_non_null(blob);
    memcpy(blob, whole, size);
    if (damaged < size) blob[damaged] ^= 1u << damaged % 7;
    return rvg_graph_load(w->map, w->robot, blob, size - cut, loaded);
}

static bool plans_safely(world *w, const rvg_graph *graph, rvg_workspace *workspace) {
    rvg_query query = {.start = free_pose(w, &w->scene, NULL), .alpha = 1};
    query.goal.pose = free_pose(w, &w->scene, NULL);
    rvg_path path;
    if (rvg_plan(graph, workspace, &query, &path, NULL) != RVG_OK) return false;
    assert_ok(rvg_check_path(&w->scene, path.poses, path.count, query.cancel, NULL));
    rvg_path_free(&path);
    return true;
}

TEST(a_blob_loads_whole_and_no_damage_gives_a_bad_path) {
    world w = world_make(6, 6, 0), other = world_make(12, 6, 0);
    rvg_graph *graph = graph_of(w.map, w.robot, 8, 1), *loaded, *updated;
    assert_int_equal(load_copy(&other, graph, 0, SIZE_MAX, &loaded), RVG_BAD_BLOB);
    assert_int_equal(load_copy(&w, graph, 1, SIZE_MAX, &loaded), RVG_BAD_BLOB);
    assert_ok(load_copy(&w, graph, 0, SIZE_MAX, &loaded));
    assert_same_graph(graph, loaded);
    rvg_graph_release(loaded);
    rvg_workspace *workspace;
    assert_ok(rvg_workspace_create(&workspace));
    rvg_map *more = map_of(&other, 0, 6, true);
    rvg_build_options options = rvg_default_build_options();
    int refused = 0, planned = 0;
    for (size_t damaged = 0; damaged < graph->tile_bytes; damaged += damaged < 80 ? 1 : 37) {
        if (load_copy(&w, graph, 0, damaged, &loaded) != RVG_OK) {
            refused++;
            continue;
        }
        planned += plans_safely(&w, loaded, workspace);
        if (planned % 8 == 0) {
            assert_ok(rvg_graph_update(loaded, more, &options, &updated));
            rvg_graph_release(updated);
        }
        rvg_graph_release(loaded);
    }
    assert_true(refused > 100 && planned > 100);
    rvg_map_release(more);
    rvg_workspace_free(workspace);
    rvg_graph_release(graph);
    world_free(&w);
    world_free(&other);
}

typedef struct {
    ptrdiff_t held, limit;
    int polls_left;
    double progress;
} build_limits;

static bool reserve(void *context, ptrdiff_t bytes) {
    build_limits *limits = context;
    if (limits->held + bytes > limits->limit) return false;
    limits->held += bytes;
    return true;
}

static bool is_cancelled(void *context) {
    return --((build_limits *)context)->polls_left < 0;
}

static void note_progress(void *context, double fraction) {
    assert_true(fraction >= ((build_limits *)context)->progress - 1e-12);
    ((build_limits *)context)->progress = fraction;
}

static rvg_status build_under(build_limits limits) {
    world w = world_make(0, 10, 0);
    rvg_build_options options = {36, 1, {is_cancelled, &limits}, reserve, note_progress, &limits};
    rvg_graph *graph;
    rvg_status status = rvg_graph_build(w.map, w.robot, &options, &graph);
    assert_int_equal(limits.held, 0);
    if (status == RVG_OK) assert_near(limits.progress, 1, 1e-12);
    rvg_graph_release(graph);
    world_free(&w);
    return status;
}

TEST(a_build_keeps_to_its_budget_and_gives_all_back) {
    assert_ok(build_under((build_limits){.limit = 1 << 24, .polls_left = INT32_MAX}));
    for (int i = 1; i < 10; i++) {
        assert_int_equal(build_under((build_limits){.limit = 15000 * i, .polls_left = INT32_MAX}),
                         RVG_OVER_BUDGET);
        assert_int_equal(build_under((build_limits){.limit = 1 << 24, .polls_left = 60 * i}),
                         RVG_CANCELLED);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_layer_is_as_short_as_a_graph_with_nothing_pruned),
        cmocka_unit_test(every_edge_passes_the_exact_check),
        cmocka_unit_test(an_overlay_cuts_every_edge_that_an_obstacle_blocks),
        cmocka_unit_test(threads_order_and_winding_change_no_byte),
        cmocka_unit_test(a_blob_loads_whole_and_no_damage_gives_a_bad_path),
        cmocka_unit_test(a_build_keeps_to_its_budget_and_gives_all_back)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
