/* A matrix makes one pass for each resolution, over the cells that are still open. */
#include <stdatomic.h>

#include "core/base/status.h"
#include "core/cost/cost.h"
#include "core/cost/objective.h"
#include "core/plan/many.h"
#include "core/timing/profile.h"
#include "core/trip/measure.h"
#include "core/trip/resolution.h"
#include "core/trip/trajectory.h"

/* The width of a job whose cells are each a plan: few enough that other work soon gets its turn. */
#define COLUMNS_PER_JOB 32

typedef struct {
    rvg_totals totals;
    bool found, open;
} cell;

struct rvg_matrix {
    trip_request request;
    cell *cells; /* by rows */
    size_t job_width, jobs_per_row;
    int resolution; /* of the present pass; 0 when all is done */
    int searched;   /* that of the last pass which ended */
    _Atomic rvg_status failure;
    atomic_bool check_failed;
};

typedef struct {
    rvg_matrix *matrix;
    leg_context context;
    stage_search search;
    cell *cells;
    const trip_stop *goals;
    size_t count;
    /* For the goals that share one search. */
    rvg_goal *targets;
    rvg_outcome *outcomes;
    rvg_path *paths;
} matrix_job;

/* Whether the legs to the goals are plan_many's. A duration through vias needs the whole path. */
static bool has_plain_legs(const trip_request *request) {
    const planning_problem *problem = &request->problem;
    return is_holonomic(problem) && !problem->costs.minimize_time &&
           objective_of(problem).is_uniform && !(has_limits(&problem->rules) && request->via.count);
}

static rvg_status prepare(rvg_matrix *m, const rvg_trip *trip, const rvg_stop *starts, size_t rows,
                          rvg_report *report) {
    trip_request *request = &m->request;
    TRY(trip_request_init(request, trip));
    TRY(trip_request_add_stops(request, trip, starts, rows));
    for (size_t i = 0; i < request->via.count; i++) TRY(report_stop(request, RVG_VIA, i, report));
    size_t columns = request->goals.count;
    TRY_MEMORY(m->cells = allocate(rows * columns, sizeof *m->cells));
    for (size_t i = 0; i < rows * columns; i++) {
        m->cells[i].open = request->starts.at[i / columns].status == RVG_OK &&
                           request->goals.at[i % columns].status == RVG_OK;
        if (m->cells[i].open) m->resolution = request->resolution;
    }
    bool shares_search = has_plain_legs(request) && !trip->refine && columns > 0;
    m->job_width = shares_search ? columns : COLUMNS_PER_JOB;
    m->jobs_per_row = (columns + m->job_width - 1) / m->job_width;
    return RVG_OK;
}

rvg_status rvg_matrix_create(const rvg_trip *trip, const rvg_stop *starts, size_t start_count,
                             rvg_matrix **matrix, rvg_report *report) {
    rvg_report notes = EMPTY_REPORT;
    *matrix = allocate(1, sizeof **matrix);
    rvg_status status =
        *matrix ? prepare(*matrix, trip, starts, start_count, &notes) : RVG_NO_MEMORY;
    if (report) *report = notes;
    if (status == RVG_OK) return RVG_OK;
    rvg_matrix_free(*matrix);
    *matrix = NULL;
    return status;
}

void rvg_matrix_free(rvg_matrix *matrix) {
    if (!matrix) return;
    trip_request_free(&matrix->request);
    free(matrix->cells);
    free(matrix);
}

rvg_status rvg_matrix_stop_status(const rvg_matrix *matrix, rvg_stop_role role, size_t index) {
    const stop_list *stops = trip_request_stops(&matrix->request, role);
    return index < stops->count ? stops->at[index].status : RVG_BAD_ARGUMENT;
}

int rvg_matrix_resolution(const rvg_matrix *matrix) {
    return matrix->resolution;
}

size_t rvg_matrix_job_count(const rvg_matrix *matrix) {
    return matrix->request.starts.count * matrix->jobs_per_row;
}

const rvg_totals *rvg_matrix_cell(const rvg_matrix *matrix, size_t start, size_t goal) {
    size_t columns = matrix->request.goals.count;
    if (start >= matrix->request.starts.count || goal >= columns) return NULL;
    const cell *c = &matrix->cells[start * columns + goal];
    return c->found ? &c->totals : NULL;
}

/* ---- One job ---- */

static rvg_status record_cell(matrix_job *job, size_t column, rvg_status verdict,
                              rvg_totals totals) {
    if (!is_verdict(verdict)) return verdict;
    cell *c = &job->cells[column];
    job->context.report->check_failed |= verdict == RVG_CHECK_FAILED;
    c->open = wants_finer(&job->matrix->request, verdict);
    if (verdict != RVG_OK) return RVG_OK;
    if (!c->found || is_cheaper(&job->matrix->request.problem.costs, &totals, &c->totals))
        c->totals = totals;
    c->found = true;
    return RVG_OK;
}

/* Plans the stages before `end`, or until the search is done. */
static rvg_status run_stages(matrix_job *job, size_t column, size_t end) {
    stages_set_goal(&job->search, &job->goals[column]);
    while (!job->search.is_done && job->search.next < end)
        TRY(stages_step(&job->search, &job->context));
    return RVG_OK;
}

static rvg_status plan_cell(matrix_job *job, size_t column) {
    TRY(run_stages(job, column, SIZE_MAX));
    trip_path found = {0};
    rvg_status verdict = job->search.verdict;
    if (verdict == RVG_OK)
        verdict = trip_path_of(&job->search, &found, &job->context.report->timing);
    marked_path_free(&found.way);
    return record_cell(job, column, verdict, found.totals);
}

/* The one arrival that all legs to the goals leave from, or NULL. */
static const arrival *common_departure(const stage_search *search) {
    const arrival_list *last = &search->stages[search->count - 2].arrivals;
    return !search->is_done && search->shared == search->count - 1 && last->count == 1 ? last->at
                                                                                       : NULL;
}

/* Whether a stop may have another pose to try. */
static bool may_move(const trip_stop *stop) {
    return stop->asked.tolerance > 0 || stop->asked.any_heading;
}

/* Writes an outcome for each open cell, and with limits a path. */
static rvg_status search_together(matrix_job *job, rvg_pose start) {
    const planning_problem *problem = &job->matrix->request.for_legs;
    TRY_MEMORY(job->targets = allocate(job->count, sizeof *job->targets));
    TRY_MEMORY(job->outcomes = allocate(job->count, sizeof *job->outcomes));
    if (has_limits(&problem->rules))
        TRY_MEMORY(job->paths = allocate(job->count, sizeof *job->paths));
    size_t count = 0;
    for (size_t i = 0; i < job->count; i++)
        if (job->cells[i].open) job->targets[count++] = job->goals[i].first;
    rvg_query query = query_from(problem, start);
    return plan_many(job->context.graph, job->context.workspace, &query, job->targets, count,
                     job->outcomes, job->paths);
}

/* Adds the k-th outcome to *totals. */
static rvg_status add_outcome(const matrix_job *job, size_t k, rvg_totals *totals) {
    const planning_problem *problem = &job->matrix->request.problem;
    if (job->paths)
        return measure_path(problem, job->paths[k].poses, job->paths[k].count, &(gear){NO_GEAR},
                            totals);
    totals->length += job->outcomes[k].travel.length;
    totals->rotation += job->outcomes[k].travel.rotation;
    totals->cost = cost_of((weights){problem->costs.alpha, problem->costs.beta},
                           (rvg_travel){totals->length, totals->rotation});
    return RVG_OK;
}

/* Takes the arrival by value, since a cell that is planned alone may replace it. */
static rvg_status plan_together(matrix_job *job, arrival from) {
    TRY(search_together(job, arrival_pose(&from)));
    bool origin_may_move = may_move(job->search.stages[job->search.count - 2].poses.stop);
    for (size_t i = 0, k = 0; i < job->count; i++) {
        if (!job->cells[i].open) continue;
        rvg_status verdict = job->outcomes[k].status;
        rvg_totals totals = from.totals;
        TRY(add_outcome(job, k++, &totals));
        bool tries_more = verdict != RVG_OK && (origin_may_move || may_move(&job->goals[i]));
        TRY(tries_more ? plan_cell(job, i) : record_cell(job, i, verdict, totals));
    }
    return RVG_OK;
}

static rvg_status plan_cells(matrix_job *job, const trip_stop *start) {
    size_t first = 0;
    while (first < job->count && !job->cells[first].open) first++;
    if (first == job->count) return RVG_OK;
    const trip_request *request = &job->matrix->request;
    TRY(stages_init(&job->search, request, start));
    if (has_plain_legs(request)) {
        TRY(run_stages(job, first, job->search.shared));
        const arrival *from = common_departure(&job->search);
        if (from) return plan_together(job, *from);
    }
    for (size_t i = first; i < job->count; i++)
        if (job->cells[i].open) TRY(plan_cell(job, i));
    return RVG_OK;
}

static rvg_status run_job(rvg_matrix *m, size_t number, const leg_context *context) {
    TRY(cancel_status(m->request.problem.cancel));
    size_t row = number / m->jobs_per_row, first = number % m->jobs_per_row * m->job_width;
    size_t columns = m->request.goals.count;
    matrix_job job = {.matrix = m,
                      .context = *context,
                      .cells = &m->cells[row * columns + first],
                      .goals = &m->request.goals.at[first],
                      .count = columns - first < m->job_width ? columns - first : m->job_width};
    rvg_status status = plan_cells(&job, &m->request.starts.at[row]);
    stages_free(&job.search);
    free(job.targets);
    free(job.outcomes);
    for (size_t i = 0; job.paths && i < job.count; i++) rvg_path_free(&job.paths[i]);
    free(job.paths);
    return status;
}

rvg_status rvg_matrix_run_job(rvg_matrix *matrix, size_t job, const rvg_graph *graph,
                              rvg_workspace *workspace) {
    TRY(matrix->failure);
    rvg_report notes = EMPTY_REPORT;
    leg_context context = {&matrix->request, graph, workspace, &notes};
    rvg_status status = job < rvg_matrix_job_count(matrix) && graph_suits(graph, matrix->resolution)
                            ? run_job(matrix, job, &context)
                            : RVG_BAD_ARGUMENT;
    if (notes.check_failed) matrix->check_failed = true;
    if (status != RVG_OK) matrix->failure = status;
    return status;
}

rvg_status rvg_matrix_end_pass(rvg_matrix *matrix, rvg_report *report) {
    const trip_request *request = &matrix->request;
    bool goes_on = false;
    if (matrix->failure == RVG_OK && matrix->resolution) {
        matrix->searched = matrix->resolution;
        for (size_t i = 0; i < request->starts.count * request->goals.count && !goes_on; i++)
            goes_on = matrix->cells[i].open;
    }
    matrix->resolution = goes_on ? next_resolution(request, matrix->resolution) : 0;
    if (report) {
        *report = EMPTY_REPORT;
        report->resolution = matrix->searched;
        report->check_failed = matrix->check_failed;
    }
    return matrix->failure;
}
