/* A pool's supervisor: which tasks are long, and whose turn it is among those. */
#include "server/base/clock.h"
#include "server/base/heap.h"
#include "server/base/urgency.h"
#include "server/base/worker.h"

enum {
    LONG_CPU_MS = 40, /* a task that computes for longer is long; a small plan takes a tenth */
    TURN_MS = 40,     /* long enough that switching costs little */
    /* The background's places, and as many in the overflow. Each holds a thread and a search's
       memory. */
    PLACES_PER_WORKER = 4,
    SPARE_PLACES = 24,
};

static bool has_place(const pool *threads, size_t taken) {
    return taken < threads->workers ||
           (taken < PLACES_PER_WORKER * threads->workers + SPARE_PLACES && !heap_is_tight());
}

bool pool_has_background_place(const pool *threads) {
    return has_place(threads, threads->load.background);
}

static double cpu_ms_of(const worker *busy) {
    clockid_t clock;
    struct timespec used = {0};
    if (pthread_getcpuclockid(busy->thread, &clock) == 0) clock_gettime(clock, &used);
    return clock_ms_of(used);
}

/* Tasks are timed from here, so that the short ones, which are most, pay for no clock. */
static void judge(pool *threads, worker *busy, double now_ms) {
    if (busy->seen_ms == 0) {
        busy->seen_ms = now_ms;
        busy->seen_cpu_ms = cpu_ms_of(busy);
        if (!threads->is_crowded) return;
    }
    busy->used_cpu_ms = cpu_ms_of(busy) - busy->seen_cpu_ms;
    if (busy->is_waiting || busy->used_cpu_ms > LONG_CPU_MS) {
        busy->proved_long = true;
        if (pool_has_background_place(threads))
            pool_move_worker(busy, WORKER_BACKGROUND);
        else
            busy->order = POOL_GIVE_WAY;
    }
    /* Those in the queue need not wait until this task shows whether it is long. */
    if (busy->state == WORKER_FOREGROUND && busy->order != POOL_GIVE_WAY &&
        threads->load.queued > threads->workers - threads->foreground &&
        has_place(threads, threads->overflow))
        pool_move_worker(busy, WORKER_OVERFLOW);
}

static void give_order(worker *busy, bool may_run) {
    busy->order = may_run ? POOL_GO_ON : POOL_PAUSED;
    if (may_run) pthread_cond_signal(&busy->wake);
}

typedef double claim_rule(const worker *busy, double now_ms); /* negative if it wants no turn */

/* Marks the task with the greatest claim that has no turn yet, and returns it; or NULL. */
static worker *give_turn(pool *threads, claim_rule *claim, double now_ms) {
    worker *best = NULL;
    LIST_EACH(link, &threads->threads) {
        worker *busy = OWNER(link, worker, link);
        if (busy->turn_ms < now_ms && claim(busy, now_ms) > (best ? claim(best, now_ms) : 0))
            best = busy;
    }
    if (best) best->turn_ms = now_ms;
    return best;
}

static bool is_on_trial(const worker *busy) {
    return busy->state == WORKER_OVERFLOW && busy->order != POOL_GIVE_WAY;
}

/* A task that has had little is likeliest to end soon. The wait counts, so none starves. */
static double trial_claim(const worker *busy, double now_ms) {
    return is_on_trial(busy) ? (now_ms - busy->turn_ms) / (busy->used_cpu_ms + TURN_MS) : -1;
}

/* If the whole overflow ran at once, the loop and the foreground would get a sliver of a core each.
 * Returns how many of it run. */
static size_t choose_overflow(pool *threads, double now_ms) {
    size_t running = 0;
    while (running < threads->workers && give_turn(threads, trial_claim, now_ms)) running++;
    LIST_EACH(link, &threads->threads) {
        worker *busy = OWNER(link, worker, link);
        if (is_on_trial(busy)) give_order(busy, busy->turn_ms == now_ms);
    }
    return running;
}

static bool takes_turns(const worker *busy) {
    return busy->state == WORKER_BACKGROUND && !busy->is_waiting;
}

/* The wait for a turn, over the time already granted: a task's share falls as it goes on, so one
 * of middling length ends soon, and none starves. */
static double background_claim(const worker *busy, double now_ms) {
    return takes_turns(busy) ? (now_ms - busy->turn_ms) / (busy->granted_ms + TURN_MS) : -1;
}

static void hand_out_turns(pool *threads, size_t turns, double now_ms) {
    bool all_run = threads->load.background <= turns;
    if (!all_run && now_ms - threads->turn_ms < TURN_MS) return;
    double turn_ms = now_ms - threads->turn_ms < TURN_MS ? now_ms - threads->turn_ms : TURN_MS;
    threads->turn_ms = now_ms;
    for (size_t turn = 0; turn < turns; turn++) {
        worker *best = give_turn(threads, background_claim, now_ms);
        if (!best) break;
        best->granted_ms += turn_ms;
    }
    LIST_EACH(link, &threads->threads) {
        worker *busy = OWNER(link, worker, link);
        if (busy->state == WORKER_BACKGROUND)
            give_order(busy, busy->turn_ms == now_ms || !takes_turns(busy));
    }
}

/* Moves to the queue the deferred tasks that are cancelled, or short and due. True if a long one is
 * due. */
static bool review_deferred(pool *threads, double now_ms) {
    bool long_is_due = false;
    LIST_EACH(link, &threads->deferred) {
        task *work = OWNER(link, task, link);
        bool is_due = work->due_ms <= now_ms;
        bool cancelled = work->cancel.requested && work->cancel.requested(work->cancel.context);
        long_is_due |= is_due && work->is_long && !cancelled;
        if (!cancelled && (!is_due || work->is_long)) continue;
        list_remove(link);
        list_append(cancelled ? threads->queue.next : &threads->queue, link);
        threads->load.deferred--;
        threads->load.queued++;
    }
    return long_is_due;
}

static void note_crowd(pool *threads) {
    bool was_crowded = threads->is_crowded;
    threads->is_crowded = pool_is_crowded(threads);
    if (threads->niceness > 0 || threads->is_crowded == was_crowded) return;
    (threads->is_crowded ? urgency_begin : urgency_end)();
}

void pool_supervise(pool *threads) {
    double now_ms = clock_ms();
    pthread_mutex_lock(&threads->lock);
    pool_join_ended(threads);
    note_crowd(threads);
    LIST_EACH(link, &threads->threads) {
        worker *busy = OWNER(link, worker, link);
        if (busy->state != WORKER_IDLE && !busy->is_long) judge(threads, busy, now_ms);
    }
    threads->is_jammed = threads->is_crowded && !has_place(threads, threads->overflow);
    size_t turns_left = threads->workers - choose_overflow(threads, now_ms);
    hand_out_turns(threads, turns_left > 0 ? turns_left : 1, now_ms);

    /* Only this thread starts others, since a new thread inherits its maker's niceness. */
    bool long_may_start = review_deferred(threads, now_ms) && pool_has_background_place(threads);
    size_t wanted = pool_threads_needed(threads) + long_may_start;
    while (threads->thread_count < wanted && pool_add_thread(threads)) {
    }
    size_t free_places = threads->workers - threads->foreground;
    size_t may_start = threads->load.queued < free_places ? threads->load.queued : free_places;
    for (size_t i = 0; i < may_start + long_may_start; i++) pool_wake_one(threads);
    pthread_mutex_unlock(&threads->lock);
}
