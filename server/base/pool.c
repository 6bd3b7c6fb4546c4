#include "server/base/pool.h"

#include <assert.h>
#include <errno.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <unistd.h>

#include "server/base/clock.h"
#include "server/base/heap.h"
#include "server/base/limits.h"
#include "server/base/urgency.h"
#include "server/base/worker.h"

enum {
    CROWDED_MS = 100,     /* a queue whose oldest task has waited this long is crowded */
    BRIEF_CPU_MS = 4,     /* a task's first try in a jam; most plans need less */
    PAUSE_MS = 20,        /* how late a paused task may notice that it is cancelled */
    IDLE_MS = 1000,       /* a thread that rests this long frees its workspace */
    WARM_IDLE_MS = 30000, /* the same for the one that is woken next */
    STACK_MB = 2,         /* there may be many threads, and a limit on address space */
};

static _Thread_local worker *current;

/* False once the time is up. */
static bool wait_for_wake(worker *self, double ms) {
    struct timespec until = clock_timespec(clock_ms() + ms);
    return pthread_cond_timedwait(&self->wake, &self->owner->lock, &until) != ETIMEDOUT;
}

void pool_move_worker(worker *moved, worker_state state) {
    pool *threads = moved->owner;
    size_t *const counts[WORKER_ENDED + 1] = {[WORKER_FOREGROUND] = &threads->foreground,
                                              [WORKER_OVERFLOW] = &threads->overflow,
                                              [WORKER_BACKGROUND] = &threads->load.background};
    if (counts[moved->state]) --*counts[moved->state];
    if (counts[state]) ++*counts[state];
    moved->state = state;
    moved->is_long = state == WORKER_BACKGROUND;
    moved->order = POOL_GO_ON;
    moved->turn_ms = 0;
}

size_t pool_threads_needed(const pool *threads) {
    return threads->workers + threads->overflow + threads->load.background;
}

/* ---- Choosing a task ---- */

bool pool_is_crowded(const pool *threads) {
    return threads->load.queued > 1 &&
           clock_ms() - OWNER(threads->queue.next, task, link)->queued_ms > CROWDED_MS;
}

/* First come, first served. But in a crowd the turns go round, so that a small task need not wait
 * until each of a burst of long ones has shown itself to be long. Tasks that were put back then get
 * a turn only now and then, since theirs may last ten times as long. */
static task *choose_queued(pool *threads) {
    enum { OLDEST, NEWEST_SMALLEST, OLDEST_SMALLEST, RULES };
    task *chosen = OWNER(threads->queue.next, task, link);
    if (!pool_is_crowded(threads)) return chosen;
    bool retries = clock_ms() - threads->retried_ms > CROWDED_MS;
    if (retries) threads->retried_ms = clock_ms();
    unsigned rule = retries ? OLDEST_SMALLEST : threads->crowded_turns++ % RULES;
    LIST_EACH(link, &threads->queue) {
        task *other = OWNER(link, task, link);
        if (other->was_put_back != retries) continue;
        if (chosen->was_put_back != retries ||
            (rule != OLDEST && other->size_hint < chosen->size_hint) ||
            (rule == NEWEST_SMALLEST && other->size_hint == chosen->size_hint))
            chosen = other;
    }
    return chosen;
}

static task *choose_long(pool *threads) {
    if (threads->load.deferred == 0 || !pool_has_background_place(threads)) return NULL;
    LIST_EACH(link, &threads->deferred) {
        task *work = OWNER(link, task, link);
        if (work->is_long && work->due_ms <= clock_ms()) return work;
    }
    return NULL;
}

static task *take_task(worker *self) {
    pool *threads = self->owner;
    task *work;
    if (threads->load.queued > 0 && threads->foreground < threads->workers) {
        work = choose_queued(threads);
        threads->load.queued--;
        pool_move_worker(self, WORKER_FOREGROUND);
    } else if ((work = choose_long(threads))) {
        threads->load.deferred--;
        pool_move_worker(self, WORKER_BACKGROUND);
    } else {
        return NULL;
    }
    list_remove(&work->link);
    self->cancel = work->cancel;
    self->proved_long = self->is_long;
    self->may_be_put_back = !work->was_put_back;
    self->jammed_cpu_ms = self->seen_ms = self->used_cpu_ms = self->granted_ms = 0;
    return work;
}

/* ---- A thread's life ---- */

static void run_task(worker *self, task *work) {
    pool *threads = self->owner;
    pthread_mutex_unlock(&threads->lock);
    heap_begin_task();
    work->run(work, self->workspace);
    if (heap_is_tight()) rvg_workspace_trim(self->workspace);
    pthread_mutex_lock(&threads->lock);
    pool_move_worker(self, WORKER_IDLE);
}

static void free_scratch(worker *self) {
    pthread_mutex_unlock(&self->owner->lock);
    rvg_workspace_trim(self->workspace);
    pthread_mutex_lock(&self->owner->lock);
}

/* Sleeps until there may be work. True if it has rested for long instead. */
static bool rest(worker *self) {
    pool *threads = self->owner;
    list_append(&threads->sleepers, &self->sleep);
    bool woken = wait_for_wake(self, IDLE_MS);
    for (int rested = IDLE_MS;
         !woken && rested < WARM_IDLE_MS && threads->sleepers.previous == &self->sleep;
         rested += IDLE_MS)
        woken = wait_for_wake(self, IDLE_MS);
    list_remove(&self->sleep);
    return !woken;
}

static void *work_until_end(void *context) {
    worker *self = current = context;
    pool *threads = self->owner;
    pthread_setname_np(pthread_self(), threads->name);
    /* On Linux, niceness belongs to a thread. */
    id_t thread = (id_t)gettid();
    setpriority(PRIO_PROCESS, thread, getpriority(PRIO_PROCESS, thread) + threads->niceness);

    pthread_mutex_lock(&threads->lock);
    for (bool rested = false;;) {
        task *work = take_task(self);
        bool is_spare = threads->thread_count > pool_threads_needed(threads);
        if (!work && (threads->ending || (rested && is_spare))) break;
        if (work) run_task(self, work);
        rested = !work && rest(self);
        if (rested) free_scratch(self);
    }
    threads->thread_count--;
    self->state = WORKER_ENDED;
    pthread_mutex_unlock(&threads->lock);
    return NULL;
}

static void free_worker(worker *gone) {
    rvg_workspace_free(gone->workspace);
    pthread_cond_destroy(&gone->wake);
    free(gone);
}

bool pool_add_thread(pool *threads) {
    worker *added = calloc(1, sizeof *added);
    if (!added) return false;
    added->owner = threads;
    pthread_condattr_t monotonic;
    pthread_condattr_init(&monotonic);
    pthread_condattr_setclock(&monotonic, CLOCK_MONOTONIC);
    pthread_cond_init(&added->wake, &monotonic);
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, STACK_MB * MEGABYTE);
    bool started = rvg_workspace_create(&added->workspace) == RVG_OK &&
                   pthread_create(&added->thread, &attributes, work_until_end, added) == 0;
    pthread_attr_destroy(&attributes);
    if (!started) {
        free_worker(added);
        return false;
    }
    list_append(&threads->threads, &added->link);
    threads->thread_count++;
    return true;
}

void pool_join_ended(pool *threads) {
    LIST_EACH(link, &threads->threads) {
        worker *gone = OWNER(link, worker, link);
        if (gone->state != WORKER_ENDED) continue;
        list_remove(link);
        pthread_join(gone->thread, NULL);
        free_worker(gone);
    }
}

void pool_wake_one(pool *threads) {
    if (list_is_empty(&threads->sleepers)) return;
    worker *sleeper = OWNER(threads->sleepers.previous, worker, sleep);
    list_remove(&sleeper->sleep);
    pthread_cond_signal(&sleeper->wake);
}

/* ---- For owners and tasks ---- */

pool *pool_create(const char *name, size_t workers, int niceness) {
    assert(workers > 0);
    pool *threads = malloc(sizeof *threads);
    if (!threads) return NULL;
    *threads = (pool){.name = name, .niceness = niceness, .workers = workers};
    pthread_mutex_init(&threads->lock, NULL);
    list_init(&threads->queue);
    list_init(&threads->deferred);
    list_init(&threads->threads);
    list_init(&threads->sleepers);
    pthread_mutex_lock(&threads->lock);
    bool started = true;
    for (size_t i = 0; started && i < workers; i++) started = pool_add_thread(threads);
    pthread_mutex_unlock(&threads->lock);
    if (started) return threads;
    pool_free(threads);
    return NULL;
}

void pool_submit(pool *threads, task *work) {
    if (current && current->owner == threads && current->cancel.requested) {
        if (!work->cancel.requested) work->cancel = current->cancel;
        if (work->cancel.context == current->cancel.context) work->is_long |= current->is_long;
    }
    work->queued_ms = clock_ms();
    bool is_deferred = work->is_long || work->due_ms > work->queued_ms;
    pthread_mutex_lock(&threads->lock);
    list_append(is_deferred ? &threads->deferred : &threads->queue, &work->link);
    ++*(is_deferred ? &threads->load.deferred : &threads->load.queued);
    if (is_deferred ? work->is_long : threads->foreground < threads->workers)
        pool_wake_one(threads);
    pthread_mutex_unlock(&threads->lock);
}

/* The supervisor looks too seldom to time so brief a try. */
static bool has_had_its_try(worker *self) {
    if (!self->owner->is_jammed || !self->may_be_put_back || self->is_long) return false;
    if (self->jammed_cpu_ms == 0) self->jammed_cpu_ms = clock_thread_cpu_ms();
    return clock_thread_cpu_ms() - self->jammed_cpu_ms > BRIEF_CPU_MS;
}

pool_order pool_poll(void) {
    worker *self = current;
    if (!self) return POOL_GO_ON;
    if (self->is_long) heap_forgo_reserve();
    if (self->owner->niceness > 0 && urgency_is_on() && urgency_nap()) return POOL_PAUSED;
    if (self->order == POOL_PAUSED) {
        pthread_mutex_lock(&self->owner->lock);
        if (self->order == POOL_PAUSED) wait_for_wake(self, PAUSE_MS);
        pthread_mutex_unlock(&self->owner->lock);
    }
    return has_had_its_try(self) ? POOL_GIVE_WAY : self->order;
}

bool pool_task_proved_long(void) {
    return current && current->proved_long;
}

void pool_set_waiting(bool is_waiting) {
    if (current) current->is_waiting = is_waiting;
}

static size_t withdraw_from(list *tasks, bool (*pick)(task *work), list *taken) {
    size_t count = 0;
    LIST_EACH(link, tasks) {
        if (!pick(OWNER(link, task, link))) continue;
        list_remove(link);
        list_append(taken, link);
        count++;
    }
    return count;
}

void pool_withdraw(pool *threads, bool (*pick)(task *work), list *taken) {
    pthread_mutex_lock(&threads->lock);
    threads->load.queued -= withdraw_from(&threads->queue, pick, taken);
    threads->load.deferred -= withdraw_from(&threads->deferred, pick, taken);
    pthread_mutex_unlock(&threads->lock);
}

pool_load pool_measure(pool *threads) {
    pthread_mutex_lock(&threads->lock);
    pool_load load = threads->load;
    pthread_mutex_unlock(&threads->lock);
    return load;
}

void pool_free(pool *threads) {
    if (!threads) return;
    pthread_mutex_lock(&threads->lock);
    threads->ending = true;
    while (!list_is_empty(&threads->sleepers)) pool_wake_one(threads);
    pthread_mutex_unlock(&threads->lock);
    LIST_EACH(link, &threads->threads) pthread_join(OWNER(link, worker, link)->thread, NULL);
    LIST_EACH(link, &threads->threads) free_worker(OWNER(link, worker, link));
    assert(list_is_empty(&threads->queue) && list_is_empty(&threads->deferred));
    free(threads);
}
