#include "core/plan/route.h"

#include "core/base/status.h"
#include "core/collision/barrier.h"
#include "core/search/direct.h"
#include "core/search/escape.h"

static rvg_status search_between(rvg_workspace *work, const search_query *q, rvg_pose start,
                                 rvg_goal goal, bool thorough) {
    search *s = &work->search;
    double direct;
    TRY(terminal_attach(&work->start, q, &s->tools, fixed_heading(start), thorough));
    TRY(terminal_attach(&work->goal, q, &s->tools, goal, thorough));
    TRY(route_direct(&work->way, &direct, q, &work->start, &work->goal));
    TRY(search_from(s, q, &work->start, &work->goal));
    return search_to(s, &work->start, &work->goal, direct, &work->way);
}

static rvg_status search_thoroughly(rvg_workspace *work, const search_query *q, rvg_pose start,
                                    rvg_goal goal) {
    rvg_status status = search_between(work, q, start, goal, true);
    if (status != RVG_NO_PATH) return status;
    return search_completely(&work->search, q, &work->start, &work->goal, &work->way);
}

static rvg_status search_after_escape(rvg_workspace *work, const search_query *q,
                                      const rvg_query *query) {
    route *out = &work->way_out, *in = &work->way_in;
    TRY(escape_wedge(out, &work->start, &work->goal, q, &work->search, query->turn_on_spot));
    TRY(escape_wedge(in, &work->goal, &work->start, q, &work->search, query->turn_on_spot));
    if (out->count == 1 && in->count == 1) return RVG_NO_PATH;
    TRY(search_between(work, q, LAST(*out), fixed_heading(LAST(*in)), true));
    TRY_MEMORY(route_extend(out, &work->way, false) && route_extend(out, in, true) &&
               route_copy(&work->way, out));
    return RVG_OK;
}

rvg_status find_route(rvg_workspace *work, const search_query *q, const rvg_query *query,
                      bool persistent) {
    rvg_status status = search_between(work, q, query->start, query->goal, false);
    if (status != RVG_NO_PATH || !persistent) return status;
    TRY(find_barrier(&q->scene, query->start, query->goal, q->cancel));
    TRY(route_straight(&work->way, &q->scene, query->start, query->goal, !query->turn_on_spot));
    if (work->way.count > 0) return RVG_OK;
    status = search_thoroughly(work, q, query->start, query->goal);
    if (status == RVG_NO_PATH && query->goal.any_heading) /* it may fit only between two layers */
        status = search_between(work, q, query->start, fixed_heading(query->goal.pose), true);
    return status == RVG_NO_PATH ? search_after_escape(work, q, query) : status;
}
