#include "core/trip/stages.h"

#include <assert.h>

#include "core/base/status.h"
#include "core/trip/resolution.h"

/* A stop that failed is tried again from each new pose of the stop before. It then begins with this
 * much of its effort spent, so that fewer of its own poses are tried each time. */
#define RETRY_EFFORT (MAX_EFFORT * 3 / 4)

static const trip_stop *stop_of(const stage_search *search, size_t k) {
    if (k == 0) return search->start;
    return k + 1 < search->count ? &search->request->via.at[k - 1] : search->goal;
}

rvg_status stages_init(stage_search *search, const trip_request *request, const trip_stop *start) {
    size_t count = request->via.count + 2;
    bool last_via_varies = count > 2 && looks_ahead(&request->problem, LAST(request->via).first);
    *search = (stage_search){request, start, .shared = count - 1 - last_via_varies};
    TRY_MEMORY(search->stages = allocate(count, sizeof *search->stages));
    search->count = count;
    return RVG_OK;
}

void stages_free(stage_search *search) {
    for (size_t k = 0; k < search->count; k++) {
        arrivals_clear(&search->stages[k].arrivals);
        free(search->stages[k].poses.failed.at);
    }
    free(search->stages);
}

static void begin_stage(stage_search *search, size_t k) {
    search->next = k;
    stop_poses_begin(&search->stages[k].poses, stop_of(search, k));
}

void stages_set_goal(stage_search *search, const trip_stop *goal) {
    search->goal = goal;
    if (search->verdict != RVG_OK && search->failed < search->shared) return;
    search->verdict = RVG_OK;
    search->failed = 0;
    search->is_done = false;
    begin_stage(search, search->reusable);
}

void stages_change_graph(stage_search *search) {
    /* The legs of a robot that cannot slide would come out the same. */
    if (is_holonomic(&search->request->problem)) search->reusable = 0;
    search->verdict = RVG_OK;
}

static rvg_status stand_at_start(rvg_pose start, arrival_list *arrivals) {
    rvg_path here = {&start, 1};
    arrival *only = &arrivals->at[0];
    *only = (arrival){.pose_count = 1};
    TRY(rvg_path_append(&only->leg, &here));
    arrivals->count = 1;
    return RVG_OK;
}

static rvg_status plan_stage(stage_search *search, const leg_context *context) {
    size_t k = search->next;
    stage *s = &search->stages[k];
    arrivals_clear(&s->arrivals);
    if (k == 0) return stand_at_start(s->poses.present.pose, &s->arrivals);
    const rvg_goal *next = k + 1 < search->count ? &stop_of(search, k + 1)->first : NULL;
    TRY(find_arrivals(context, &s[-1].arrivals, s->poses.present, next, &s->arrivals));
    return s->arrivals.at[0].pose_count > search->request->max_poses ? RVG_OVER_BUDGET : RVG_OK;
}

static void advance(stage_search *search) {
    size_t k = search->next;
    if (k >= search->failed) {
        search->verdict = RVG_OK;
        if (k < search->shared) search->reusable = k + 1;
    }
    search->is_done = k + 1 == search->count;
    if (search->is_done) return;
    begin_stage(search, k + 1);
    if (k + 1 == search->failed) search->stages[k + 1].poses.effort = RETRY_EFFORT;
}

/* Either end of the leg may be to blame: tries the stop's other poses, then the one's before. */
static rvg_status backtrack(stage_search *search, rvg_status verdict) {
    const planning_problem *problem = &search->request->problem;
    size_t k = search->next;
    assert(k > 0);
    bool found;
    TRY(stop_poses_next(&search->stages[k].poses, problem, verdict, &found));
    if (!found && k == search->failed) {
        TRY(stop_poses_next(&search->stages[k - 1].poses, problem, verdict, &found));
        if (found) search->next = k - 1;
        if (found && search->reusable > k - 1) search->reusable = k - 1;
    }
    search->is_done = !found;
    return RVG_OK;
}

rvg_status stages_step(stage_search *search, const leg_context *context) {
    assert(!search->is_done);
    rvg_status status = plan_stage(search, context);
    if (!is_verdict(status)) return status;
    if (status == RVG_OK) {
        advance(search);
        return RVG_OK;
    }
    if (search->next > search->failed || finer_may_help(status)) search->verdict = status;
    if (search->next > search->failed) search->failed = search->next;
    int resolution = rvg_graph_describe(context->graph).resolution;
    search->is_done = finer_may_help(status) && next_resolution(search->request, resolution);
    return search->is_done ? RVG_OK : backtrack(search, status);
}

rvg_status stages_trace(const stage_search *search, marked_path *way) {
    assert(search->is_done && search->verdict == RVG_OK);
    const arrival *a = &search->stages[search->count - 1].arrivals.at[0];
    *way = (marked_path){{allocate(a->pose_count, sizeof(rvg_pose)), a->pose_count}, {0}};
    TRY_MEMORY(way->path.poses && RESIZE(way->marks, search->count - 1));
    for (size_t k = search->count - 1; k > 0; k--) {
        way->marks.at[k - 1] = a->pose_count - 1;
        for (size_t i = 0; i < a->leg.count; i++)
            way->path.poses[a->pose_count - a->leg.count + i] = a->leg.poses[i];
        a = &search->stages[k - 1].arrivals.at[a->from];
    }
    return RVG_OK;
}
