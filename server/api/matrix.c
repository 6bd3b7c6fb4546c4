/* POST /matrix. Each resolution is one pass over the rows that still have an open cell. */
#include <math.h>
#include <stdlib.h>

#include "server/api/handlers.h"
#include "server/api/journey.h"
#include "server/api/scene.h"
#include "server/base/writer.h"

typedef struct {
    free_stop *stops;
    problem_code *faults; /* PROBLEM_NONE for a pose that is free */
    size_t count;
} side;

typedef struct {
    rvg_travel travel;
    bool found, open;
} cell;

/* One thread's share of a pass. It queues again after each row, so that other calls get a turn. */
typedef struct {
    task turn;
    api_call *call;
} lane;

typedef struct {
    side starts, goals;
    const free_stop *via;
    cell *cells; /* by rows */
    int resolution, searched;
    lane *lanes;
    size_t lane_count;
    atomic_size_t next_row, running_lanes;
    _Atomic rvg_status failure;
} matrix;

static bool settle_side(api_call *call, stop_role role, const stop_list *asked, side *settled) {
    settled->count = asked->count;
    settled->stops = call_allocate(call, asked->count, sizeof *settled->stops);
    settled->faults = call_allocate(call, asked->count, sizeof *settled->faults);
    if (!settled->stops || !settled->faults) return false;
    for (size_t i = 0; i < asked->count; i++) {
        if (call_is_cancelled(call)) {
            call_fail(call, RVG_CANCELLED);
            return false;
        }
        if (journey_settle(call, role, &asked->items[i], (ptrdiff_t)i, &settled->stops[i]))
            continue;
        if (problem_status(call->why.code) >= 500) return false;
        settled->faults[i] = call->why.code;
    }
    return true;
}

/* ---- Printing ---- */

typedef enum { TABLE_COSTS, TABLE_LENGTHS, TABLE_ROTATIONS } table_kind;

static void print_table(buffer *out, const char *key, const api_call *call, table_kind kind) {
    const matrix *work = call->state;
    const cell *entry = work->cells;
    write_array(out, key);
    for (size_t row = 0; row < work->starts.count; row++) {
        write_array(out, NULL);
        for (size_t column = 0; column < work->goals.count; column++, entry++) {
            double values[] = {[TABLE_COSTS] = journey_cost(&call->asked.options, entry->travel),
                               [TABLE_LENGTHS] = entry->travel.length,
                               [TABLE_ROTATIONS] = entry->travel.rotation};
            write_number(out, NULL, entry->found ? values[kind] : NAN);
        }
        write_array_end(out);
    }
    write_array_end(out);
}

static void print_faults(buffer *out, const char *key, const side *poses) {
    for (size_t i = 0; i < poses->count; i++) {
        if (!poses->faults[i]) continue;
        write_object(out, NULL);
        write_number(out, key, (double)i);
        write_text(out, "code", problem_name(poses->faults[i]));
        write_object_end(out);
    }
}

static call_outcome answer(api_call *call) {
    const matrix *work = call->state;
    buffer *out = call_begin_json(call, 200);
    print_table(out, "costs", call, TABLE_COSTS);
    print_table(out, "lengths", call, TABLE_LENGTHS);
    print_table(out, "rotations", call, TABLE_ROTATIONS);
    write_array(out, "errors");
    print_faults(out, "start", &work->starts);
    print_faults(out, "goal", &work->goals);
    write_array_end(out);
    write_text(out, "revision", call->env->revision.text);
    return call_end_json(call);
}

/* ---- One row ---- */

/* Gives the outcome for each goal, by way of via. */
static rvg_status search(api_call *call, rvg_workspace *workspace, rvg_pose start,
                         const rvg_goal *goals, size_t count, rvg_outcome *outcomes) {
    const matrix *work = call->state;
    rvg_query query = journey_query(call, start);
    rvg_path lead = {0};
    rvg_status status = journey_plan_legs(call, workspace, &query, work->via, call->asked.via.count,
                                          &lead, &(rvg_timing){0});
    rvg_travel before = rvg_measure(lead.poses, lead.count);
    rvg_path_free(&lead);
    if (status == RVG_OK)
        status = rvg_plan_many(call->ticket.graph, workspace, &query, goals, count, outcomes);
    if (!journey_is_verdict(call, status)) return status;
    for (size_t i = 0; i < count; i++) {
        if (status != RVG_OK)
            outcomes[i].status = status;
        else if (!journey_is_verdict(call, outcomes[i].status))
            return outcomes[i].status;
        outcomes[i].travel.length += before.length;
        outcomes[i].travel.rotation += before.rotation;
    }
    return RVG_OK;
}

static void enter(cell *entry, rvg_outcome outcome, const plan_options *options) {
    entry->open = journey_wants_finer(options, outcome.status);
    if (outcome.status != RVG_OK ||
        (entry->found && !journey_is_cheaper(options, outcome.travel, entry->travel)))
        return;
    entry->found = true;
    entry->travel = outcome.travel;
}

static rvg_status plan_row(api_call *call, rvg_workspace *workspace, size_t row) {
    matrix *work = call->state;
    size_t columns = work->goals.count, count = 0;
    cell *cells = work->cells + row * columns;
    rvg_goal *goals = malloc(columns * sizeof *goals);
    rvg_outcome *outcomes = calloc(columns, sizeof *outcomes);
    rvg_status status = !goals || !outcomes       ? RVG_NO_MEMORY
                        : call_is_cancelled(call) ? RVG_CANCELLED
                                                  : RVG_OK;
    for (size_t column = 0; status == RVG_OK && column < columns; column++)
        if (cells[column].open) goals[count++] = work->goals.stops[column].at;
    if (count)
        status = search(call, workspace, work->starts.stops[row].at.pose, goals, count, outcomes);
    for (size_t column = 0, next = 0; status == RVG_OK && column < columns; column++)
        if (cells[column].open) enter(&cells[column], outcomes[next++], &call->asked.options);
    free(goals);
    free(outcomes);
    return status;
}

static void run_lane(task *turn, rvg_workspace *workspace) {
    api_call *call = OWNER(turn, lane, turn)->call;
    matrix *work = call->state;
    size_t row = work->next_row++;
    if (row < work->starts.count && work->failure == RVG_OK) {
        rvg_status status = plan_row(call, workspace, row);
        if (status != RVG_OK) work->failure = status;
        pool_submit(call->threads, turn);
    } else if (--work->running_lanes == 0) {
        call_resume(call);
    }
}

/* ---- Passes ---- */

static call_step end_pass;

/* As with a plan, `anytime` answers with what the finished passes found. */
static call_outcome give_up(api_call *call) {
    const matrix *work = call->state;
    return call->asked.options.anytime && work->searched ? answer(call) : CALL_REFUSED;
}

static call_outcome begin_pass(api_call *call) {
    matrix *work = call->state;
    bool any_open = false;
    for (size_t i = 0; i < work->starts.count * work->goals.count && !any_open; i++)
        any_open = work->cells[i].open;
    if (!any_open || !work->resolution) return answer(call);

    call->step = begin_pass;
    call_outcome outcome;
    if (!scene_await_graph(call, work->resolution, &outcome))
        return outcome == CALL_REFUSED ? give_up(call) : outcome;

    call->step = end_pass;
    work->next_row = 0;
    work->running_lanes = work->lane_count;
    /* The call may be over as soon as its last lane is queued. */
    pool *threads = call->threads;
    for (lane *next = work->lanes, *end = next + work->lane_count; next < end; next++) {
        *next = (lane){.turn.run = run_lane, .call = call};
        pool_submit(threads, &next->turn);
    }
    return CALL_WAITING;
}

static call_outcome end_pass(api_call *call) {
    matrix *work = call->state;
    cache_return(call->api->graphs, &call->ticket);
    if (work->failure != RVG_OK) {
        journey_fail(call, work->failure);
        return give_up(call);
    }
    work->searched = work->resolution;
    work->resolution = journey_next_resolution(&call->asked.options, work->resolution);
    return begin_pass(call);
}

call_outcome handle_matrix(api_call *call) {
    if (!scene_read(call, REQUEST_MATRIX)) return CALL_REFUSED;
    request *asked = &call->asked;
    if (!asked->options.given.refine) asked->options.refine = false;
    matrix *work = call->state = call_allocate(call, 1, sizeof *work);
    if (!work || !settle_side(call, STOP_START, &asked->starts, &work->starts) ||
        !settle_side(call, STOP_GOAL, &asked->goals, &work->goals))
        return CALL_REFUSED;

    size_t rows = work->starts.count, columns = work->goals.count,
           workers = call->api->settings->workers;
    work->lane_count = rows < workers ? rows : workers;
    work->lanes = call_allocate(call, work->lane_count, sizeof *work->lanes);
    work->cells = call_allocate(call, rows * columns, sizeof *work->cells);
    work->via = journey_settle_via(call);
    if (!work->lanes || !work->cells || !work->via) return CALL_REFUSED;
    for (size_t row = 0; row < rows; row++)
        for (size_t column = 0; column < columns; column++)
            work->cells[row * columns + column].open =
                !work->starts.faults[row] && !work->goals.faults[column];
    work->resolution = asked->options.resolution;
    return begin_pass(call);
}
