/* POST /matrix. Each resolution is one pass over the core's jobs, which the workers share. */
#include <math.h>

#include "server/api/failure.h"
#include "server/api/handlers.h"
#include "server/api/print.h"
#include "server/api/scene.h"
#include "server/api/trip.h"

/* A start or a goal of the request. */
typedef struct {
    problem_code fault; /* PROBLEM_NONE for a pose that is free */
    size_t index;       /* among the core's stops, which leave out unknown places */
} axis_entry;

/* The starts, or the goals. */
typedef struct {
    rvg_stop_role role;
    axis_entry *entries;
    size_t count;
    rvg_stop *stops;
    size_t stop_count;
} matrix_axis;

/* One thread's share of a pass. It queues again after each job, so that other calls get a turn. */
typedef struct {
    task turn;
    api_call *call;
} job_runner;

typedef struct {
    matrix_axis starts, goals;
    rvg_matrix *matrix;
    bool has_finished_pass;
    job_runner *runners;
    size_t runner_count;
    atomic_size_t next_job, running;
} matrix_call;

static void free_matrix(void *state) {
    rvg_matrix_free(((matrix_call *)state)->matrix);
}

static bool look_up_axis(api_call *call, rvg_stop_role role, matrix_axis *axis) {
    axis->role = role;
    axis->count = request_stops(&call->asked, role)->count;
    axis->entries = call_allocate(call, axis->count, sizeof *axis->entries);
    axis->stops = call_allocate(call, axis->count, sizeof *axis->stops);
    if (!axis->entries || !axis->stops) return false;
    for (size_t i = 0; i < axis->count; i++) {
        problem_code fault = trip_make_stop(call, role, i, &axis->stops[axis->stop_count]);
        axis->entries[i] = (axis_entry){fault, axis->stop_count};
        axis->stop_count += fault == PROBLEM_NONE;
    }
    return true;
}

static void note_collisions(const rvg_matrix *matrix, matrix_axis *axis) {
    for (axis_entry *entry = axis->entries; entry < axis->entries + axis->count; entry++) {
        if (entry->fault) continue;
        rvg_status status = rvg_matrix_stop_status(matrix, axis->role, entry->index);
        if (status != RVG_OK) entry->fault = failure_stop_code(axis->role, status);
    }
}

/* ---- Printing ---- */

typedef enum { TABLE_COSTS, TABLE_LENGTHS, TABLE_ROTATIONS, TABLE_DURATIONS } table_kind;

/* NaN, which prints as null, where there is no path. */
static double cell_value(const rvg_matrix *matrix, axis_entry start, axis_entry goal,
                         table_kind kind) {
    const rvg_totals *cell =
        start.fault || goal.fault ? NULL : rvg_matrix_cell(matrix, start.index, goal.index);
    if (!cell) return NAN;
    double values[] = {[TABLE_COSTS] = cell->cost,
                       [TABLE_LENGTHS] = cell->length,
                       [TABLE_ROTATIONS] = cell->rotation,
                       [TABLE_DURATIONS] = cell->duration};
    return values[kind];
}

static void print_table(buffer *out, const char *key, const matrix_call *work, table_kind kind) {
    write_array(out, key);
    for (size_t row = 0; row < work->starts.count; row++) {
        write_array(out, NULL);
        for (size_t column = 0; column < work->goals.count; column++)
            write_number(out, NULL,
                         cell_value(work->matrix, work->starts.entries[row],
                                    work->goals.entries[column], kind));
        write_array_end(out);
    }
    write_array_end(out);
}

static void print_faults(buffer *out, const char *key, const matrix_axis *axis) {
    for (size_t i = 0; i < axis->count; i++) {
        if (!axis->entries[i].fault) continue;
        write_object(out, NULL);
        write_number(out, key, (double)i);
        write_text(out, "code", problem_name(axis->entries[i].fault));
        write_object_end(out);
    }
}

static call_outcome answer(api_call *call) {
    const matrix_call *work = call->state;
    buffer *out = call_begin_json(call, 200);
    print_table(out, "costs", work, TABLE_COSTS);
    print_table(out, "lengths", work, TABLE_LENGTHS);
    print_table(out, "rotations", work, TABLE_ROTATIONS);
    if (call->robot->limits.speed > 0) print_table(out, "durations", work, TABLE_DURATIONS);
    write_array(out, "errors");
    print_faults(out, "start", &work->starts);
    print_faults(out, "goal", &work->goals);
    write_array_end(out);
    write_text(out, "revision", call->env->revision.text);
    print_warnings(out, &call->asked.warnings);
    return call_end_json(call);
}

/* ---- Passes ---- */

static void run_job(task *turn, rvg_workspace *workspace) {
    api_call *call = OWNER(turn, job_runner, turn)->call;
    matrix_call *work = call->state;
    size_t job = work->next_job++;
    if (job < rvg_matrix_job_count(work->matrix) &&
        rvg_matrix_run_job(work->matrix, job, call->ticket.graph, workspace) == RVG_OK)
        pool_submit(call->threads, turn);
    else if (--work->running == 0)
        call_resume(call);
}

static call_step end_pass;

/* call->why is set. As with a plan, `anytime` answers with what the finished passes found. */
static call_outcome give_up(api_call *call) {
    const matrix_call *work = call->state;
    return call->asked.options.anytime && work->has_finished_pass ? answer(call) : CALL_REFUSED;
}

static call_outcome begin_pass(api_call *call) {
    matrix_call *work = call->state;
    int resolution = rvg_matrix_resolution(work->matrix);
    if (!resolution || !work->runner_count) return answer(call);

    call->step = begin_pass;
    call_outcome outcome;
    if (!scene_await_graph(call, resolution, &outcome))
        return outcome == CALL_REFUSED ? give_up(call) : outcome;

    call->step = end_pass;
    work->next_job = 0;
    work->running = work->runner_count;
    /* The call may be over as soon as its last runner is queued. */
    pool *threads = call->threads;
    for (job_runner *next = work->runners, *end = next + work->runner_count; next < end; next++) {
        *next = (job_runner){.turn.run = run_job, .call = call};
        pool_submit(threads, &next->turn);
    }
    return CALL_WAITING;
}

static call_outcome end_pass(api_call *call) {
    matrix_call *work = call->state;
    cache_return(call->api->graphs, &call->ticket);
    rvg_report report;
    rvg_status status = rvg_matrix_end_pass(work->matrix, &report);
    failure_log_check(call, &report);
    if (status != RVG_OK) {
        failure_of_trip(call, status, &report);
        return give_up(call);
    }
    work->has_finished_pass = true;
    return begin_pass(call);
}

call_outcome handle_matrix(api_call *call) {
    if (!scene_read(call, REQUEST_MATRIX)) return CALL_REFUSED;
    rvg_trip trip = trip_describe(call);
    if (!call->asked.options.given.refine) trip.refine = false;
    matrix_call *work = call_allocate(call, 1, sizeof *work);
    if (!work || !look_up_axis(call, RVG_START, &work->starts) ||
        !look_up_axis(call, RVG_GOAL, &work->goals) || !(trip.via = scene_stops(call, RVG_VIA)))
        return CALL_REFUSED;
    trip.via_count = call->asked.via.count;
    trip.goals = work->goals.stops;
    trip.goal_count = work->goals.stop_count;

    rvg_report report;
    rvg_status status = rvg_matrix_create(&trip, work->starts.stops, work->starts.stop_count,
                                          &work->matrix, &report);
    if (status != RVG_OK) return failure_of_trip(call, status, &report);
    call->state = work;
    call->free_state = free_matrix;
    note_collisions(work->matrix, &work->starts);
    note_collisions(work->matrix, &work->goals);

    size_t jobs = rvg_matrix_job_count(work->matrix), workers = call->api->settings->workers;
    work->runner_count = jobs < workers ? jobs : workers;
    work->runners = call_allocate(call, work->runner_count, sizeof *work->runners);
    return work->runners ? begin_pass(call) : CALL_REFUSED;
}
