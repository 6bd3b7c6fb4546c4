/* Fewer obstacles never make a way dearer. So the cheapest route round some of them is the cheapest
 * round all, if it happens to be clear of the rest. Each round adds those near the last route. */
#include "core/plan/obstacles.h"

#include "core/base/status.h"
#include "core/builder/build.h"
#include "core/collision/motion.h"
#include "core/plan/route.h"

/* In radii: each round takes the obstacles this near to the route. A detour is likely to meet those
 * just beside it; and the more rounds fail, the more it pays to take many. The last takes all. */
static const double reaches[] = {2, 4, 16, 64};

typedef struct {
    size_t left; /* bytes */
} allowance;

static bool reserve(void *context, ptrdiff_t bytes) {
    allowance *a = context;
    if (bytes > 0 && (size_t)bytes > a->left) return false;
    a->left -= (size_t)bytes;
    return true;
}

rvg_status build_in_obstacles(rvg_workspace *work, const search_query *q, const rvg_map *obstacles,
                              rvg_graph **graph) {
    size_t limit = work->search.most_bytes, held = search_bytes(&work->search);
    allowance room = {limit > held ? limit - held : 0};
    rvg_build_options options = {
        .threads = 1, .cancel = q->cancel, .reserve = limit > 0 ? reserve : NULL, .context = &room};
    rvg_status status = graph_with_obstacles(q->graph, obstacles, &options, graph);
    return status == RVG_OVER_BUDGET ? RVG_NO_MEMORY : status;
}

typedef struct {
    bool *is_chosen; /* per owner */
    size_t left_out;
    rvg_map *chosen;
    rvg_graph *graph; /* with those */
} obstacle_subset;

static bool is_route_clear(const route *way, const rvg_scene *scene) {
    for (size_t i = 1; i < way->count; i++) {
        step taken = linear_step(way->at[i - 1], way->at[i]);
        if (step_obstruction(&scene->extra->index, scene->robot, &taken, FOR_PLANNING))
            return false;
    }
    return true;
}

static void choose(obstacle_subset *subset, size_t owner) {
    subset->left_out -= !subset->is_chosen[owner];
    subset->is_chosen[owner] = true;
}

/* Also takes some that are a little further off. */
static void choose_near(obstacle_subset *subset, const route *way, const rvg_map *extra,
                        double reach) {
    for (size_t i = 1; i < way->count; i++) {
        vec from = position(way->at[i - 1]), to = position(way->at[i]),
            ahead = unit(minus(to, from));
        strip near = strip_along(&extra->index, from, to, reach);
        for (const wall *w; (w = strip_next_wall(&near));) {
            double a = cross(ahead, minus(w->a, from)), b = cross(ahead, minus(w->b, from));
            if (lesser(a, b) <= reach && greater(a, b) >= -reach) choose(subset, w->owner);
        }
    }
}

static rvg_status build_in_chosen(rvg_workspace *work, const search_query *q,
                                  obstacle_subset *subset) {
    rvg_map *chosen;
    rvg_graph *graph;
    TRY(map_select(q->scene.extra, subset->is_chosen, &chosen));
    rvg_status status = build_in_obstacles(work, q, chosen, &graph);
    rvg_graph_release(subset->graph);
    rvg_map_release(subset->chosen);
    subset->graph = graph;
    subset->chosen = chosen;
    return status;
}

static rvg_status run_rounds(rvg_workspace *work, const search_query *q, const rvg_query *query,
                             obstacle_subset *subset) {
    const rvg_map *extra = q->scene.extra;
    for (size_t round = 0;; round++) {
        search_query relaxed = *q;
        relaxed.graph = subset->graph ? subset->graph : q->graph;
        relaxed.scene.extra = subset->chosen;
        rvg_status status = find_route(work, &relaxed, query, subset->left_out == 0);
        if (subset->left_out == 0 || (status != RVG_OK && status != RVG_NO_PATH)) return status;
        if (status == RVG_OK && is_route_clear(&work->way, &q->scene)) return RVG_OK;
        if (status == RVG_OK && round < sizeof reaches / sizeof *reaches)
            choose_near(subset, &work->way, extra, reaches[round] * q->scene.robot->radius);
        else
            for (size_t owner = 1; owner < extra->owner_count; owner++) choose(subset, owner);
        TRY(build_in_chosen(work, q, subset));
    }
}

rvg_status find_route_round_obstacles(rvg_workspace *work, const search_query *q,
                                      const rvg_query *query) {
    size_t owners = q->scene.extra->owner_count;
    obstacle_subset subset = {allocate(owners, sizeof(bool)), .left_out = owners - 1};
    rvg_status status = subset.is_chosen ? run_rounds(work, q, query, &subset) : RVG_NO_MEMORY;
    rvg_graph_release(subset.graph);
    rvg_map_release(subset.chosen);
    free(subset.is_chosen);
    return status;
}
