/* One path: attach, search, refine, check. */
#include <time.h>

#include "core/base/status.h"
#include "core/collision/barrier.h"
#include "core/collision/motion.h"
#include "core/plan/query.h"
#include "core/plan/workspace.h"
#include "core/search/detours.h"
#include "core/search/direct.h"
#include "core/search/escape.h"

static double now_ms(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec * 1e3 + (double)now.tv_nsec / 1e6;
}

static rvg_status search_between(rvg_workspace *work, const search_query *q, rvg_pose start,
                                 rvg_goal goal, bool thorough) {
    search *s = &work->search;
    double direct;
    TRY(terminal_attach(&s->start, q, &s->tools, fixed_heading(start), thorough));
    TRY(terminal_attach(&s->goal, q, &s->tools, goal, thorough));
    TRY(route_direct(&work->way, &direct, q, &s->start, &s->goal));
    TRY(search_begin(s, q, direct));
    if (q->scene.extra && !thorough) {
        /* Components know nothing of a closed lane. Once the search has cost about as much as a
         * look for a barrier would, it takes that look before it floods the whole graph. */
        TRY(search_run(s, 3 * q->scene.map->index.wall_count));
        if (isinf(s->best) && s->queue.count > 0)
            TRY(find_barrier(&q->scene, start, goal, q->cancel));
    }
    TRY(search_run(s, SIZE_MAX));
    return search_trace(s, &s->goal, &work->way);
}

static rvg_status search_after_escape(rvg_workspace *work, const search_query *q,
                                      const rvg_query *query) {
    route *out = &work->way_out, *in = &work->way_in;
    search *s = &work->search;
    TRY(escape_wedge(out, &s->start, &s->goal, q, &s->tools, query->turn_on_spot));
    TRY(escape_wedge(in, &s->goal, &s->start, q, &s->tools, query->turn_on_spot));
    if (out->count == 1 && in->count == 1) return RVG_NO_PATH;
    TRY(search_between(work, q, LAST(*out), fixed_heading(LAST(*in)), true));
    TRY_MEMORY(route_extend(out, &work->way, false) && route_extend(out, in, true) &&
               route_copy(&work->way, out));
    return RVG_OK;
}

/* After a failed search, the slow means that few queries need. */
static rvg_status search_harder(rvg_workspace *work, const search_query *q,
                                const rvg_query *query) {
    search *s = &work->search;
    TRY(find_barrier(&q->scene, query->start, query->goal, q->cancel));
    TRY(route_straight(&work->way, &q->scene, query->start, query->goal, !query->turn_on_spot));
    if (work->way.count > 0) return RVG_OK;
    rvg_status status = search_between(work, q, query->start, query->goal, true);
    if (status == RVG_NO_PATH && q->scene.extra) {
        TRY(add_extra_sites(s));
        TRY(search_run(s, SIZE_MAX));
        status = search_trace(s, &s->goal, &work->way);
    }
    if (status == RVG_NO_PATH && query->goal.any_heading) /* it may fit only between two layers */
        status = search_between(work, q, query->start, fixed_heading(query->goal.pose), true);
    return status == RVG_NO_PATH ? search_after_escape(work, q, query) : status;
}

static rvg_status find_route(rvg_workspace *work, const search_query *q, const rvg_query *query,
                             bool *is_best) {
    bool at_once = query->refine && !query->turn_on_spot;
    TRY(route_straight(&work->way, &q->scene, query->start, query->goal, at_once));
    *is_best = work->way.count > 0;
    if (*is_best) return RVG_OK;
    rvg_status status = search_between(work, q, query->start, query->goal, false);
    return status == RVG_NO_PATH ? search_harder(work, q, query) : status;
}

rvg_status rvg_plan(const rvg_graph *graph, rvg_workspace *workspace, const rvg_query *query,
                    rvg_path *path, rvg_timing *timing) {
    double began = now_ms();
    *path = (rvg_path){0};
    search_query q;
    rvg_query asked = *query;
    TRY(make_search_query(&q, graph, query));
    TRY(check_goal(&q, &asked.goal));
    asked.start.theta = wrap_angle(asked.start.theta);

    bool is_best;
    rvg_status status = find_route(workspace, &q, &asked, &is_best);
    double found = now_ms();
    if (timing) *timing = (rvg_timing){found - began, 0};
    TRY(status);
    route_tidy(&workspace->way);
    if (asked.refine && !is_best) {
        refinement task = {&q.scene, weights_of(query), asked.goal.any_heading, asked.turn_on_spot,
                           q.cancel};
        TRY(refine_route(&workspace->refiner, &task, &workspace->way));
        if (timing) timing->refine_ms = now_ms() - found;
    }

    TRY(route_finish(&workspace->way, RVG_HOLONOMIC, asked.start, asked.goal, path));
    status = rvg_check_path(&q.scene, path->poses, path->count, q.cancel, NULL);
    if (status != RVG_OK) rvg_path_free(path);
    return status == RVG_OK || status == RVG_CANCELLED ? status : RVG_CHECK_FAILED;
}
