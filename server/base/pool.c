#include "server/base/pool.h"

#include <pthread.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <unistd.h>

typedef struct {
    pool *owner;
    pthread_t thread;
    rvg_workspace *workspace;
    pthread_cond_t wake;
    list link; /* in the owner's sleepers, or alone */
} worker;

struct pool {
    pthread_mutex_t lock;
    list tasks;
    list sleepers; /* the last to sleep is woken first, because its caches are warm */
    size_t backlog;
    bool ending;
    const char *name;
    int niceness;
    size_t count;
    worker workers[];
};

static task *next_task(worker *self) {
    pool *threads = self->owner;
    task *work = NULL;
    pthread_mutex_lock(&threads->lock);
    while (list_is_empty(&threads->tasks) && !threads->ending) {
        list_append(&threads->sleepers, &self->link);
        pthread_cond_wait(&self->wake, &threads->lock);
        list_remove(&self->link);
    }
    if (!list_is_empty(&threads->tasks)) {
        work = OWNER(threads->tasks.next, task, link);
        list_remove(&work->link);
        threads->backlog--;
    }
    pthread_mutex_unlock(&threads->lock);
    return work;
}

static void *work_until_end(void *context) {
    worker *self = context;
    pthread_setname_np(pthread_self(), self->owner->name);
    /* On Linux, niceness belongs to a thread. */
    id_t thread = (id_t)gettid();
    setpriority(PRIO_PROCESS, thread, getpriority(PRIO_PROCESS, thread) + self->owner->niceness);
    for (task *work; (work = next_task(self));) work->run(work, self->workspace);
    return NULL;
}

static bool add_worker(pool *threads) {
    worker *added = &threads->workers[threads->count];
    added->owner = threads;
    if (rvg_workspace_create(&added->workspace) != RVG_OK) return false;
    pthread_cond_init(&added->wake, NULL);
    if (pthread_create(&added->thread, NULL, work_until_end, added) != 0) {
        rvg_workspace_free(added->workspace);
        return false;
    }
    threads->count++;
    return true;
}

pool *pool_create(const char *name, size_t count, int niceness) {
    pool *threads = calloc(1, sizeof *threads + count * sizeof(worker));
    if (!threads) return NULL;
    pthread_mutex_init(&threads->lock, NULL);
    list_init(&threads->tasks);
    list_init(&threads->sleepers);
    threads->name = name;
    threads->niceness = niceness;
    while (threads->count < count) {
        if (add_worker(threads)) continue;
        pool_free(threads);
        return NULL;
    }
    return threads;
}

void pool_submit(pool *threads, task *work) {
    worker *sleeper = NULL;
    pthread_mutex_lock(&threads->lock);
    list_append(&threads->tasks, &work->link);
    threads->backlog++;
    if (!list_is_empty(&threads->sleepers)) {
        sleeper = OWNER(threads->sleepers.previous, worker, link);
        list_remove(&sleeper->link);
    }
    pthread_mutex_unlock(&threads->lock);
    if (sleeper) pthread_cond_signal(&sleeper->wake);
}

void pool_withdraw(pool *threads, bool (*pick)(task *work), list *taken) {
    pthread_mutex_lock(&threads->lock);
    LIST_EACH(link, &threads->tasks) {
        if (!pick(OWNER(link, task, link))) continue;
        list_remove(link);
        list_append(taken, link);
        threads->backlog--;
    }
    pthread_mutex_unlock(&threads->lock);
}

size_t pool_backlog(pool *threads) {
    pthread_mutex_lock(&threads->lock);
    size_t backlog = threads->backlog;
    pthread_mutex_unlock(&threads->lock);
    return backlog;
}

void pool_free(pool *threads) {
    if (!threads) return;
    pthread_mutex_lock(&threads->lock);
    threads->ending = true;
    for (size_t i = 0; i < threads->count; i++) pthread_cond_signal(&threads->workers[i].wake);
    pthread_mutex_unlock(&threads->lock);
    for (size_t i = 0; i < threads->count; i++) {
        pthread_join(threads->workers[i].thread, NULL);
        rvg_workspace_free(threads->workers[i].workspace);
    }
    free(threads);
}
