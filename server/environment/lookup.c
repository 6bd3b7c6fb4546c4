#include "server/environment/lookup.h"

#include <assert.h>
#include <string.h>

#include "server/base/clock.h"

enum {
    SMALL_FILE_BYTES = 1 << 16, /* is parsed in a few milliseconds, by whoever needs it */
    RETRY_READING_MS = 500,     /* how long a request waits for a file system that fails */
};

/* ---- Under the lock ---- */

static void set_activity(registry *envs, record *known, record_activity activity) {
    known->activity = activity;
    pthread_cond_broadcast(&envs->activity_changed);
    bool is_worth_keeping =
        known->state == FILE_USABLE || known->state == FILE_BROKEN || record_may_be_saving(known);
    if (activity == RECORD_FREE && !is_worth_keeping) table_remove(&envs->records, known);
}

/* False if the record does not have what is wanted. */
static bool recall(registry *envs, record *known, lookup *search) {
    if (known->state == FILE_UNREAD) return false;
    if (known->state != FILE_USABLE) {
        record_explain(known, search->asked_ms, search->why);
    } else if (search->summary_memory) {
        size_t size = sizeof *known->summary + known->summary->robot_count * sizeof(robot_summary);
        search->summary = arena_array(search->summary_memory, 1, size);
        if (search->summary)
            memcpy(search->summary, known->summary, size);
        else
            (void)refuse_no_memory(search->why);
    } else if (known->env) {
        search->env = table_use(&envs->records, known);
    } else {
        return false;
    }
    return true;
}

static void refuse_parsing(const lookup *search) {
    (void)refuse(search->why, PROBLEM_OVERLOADED, "%s.json is being read; try again shortly",
                 search->name);
    search->why->may_pass = true;
}

static bool is_current(const record *known, const lookup *search, const struct stat *status) {
    if (search->asked_ms > 0 && known->state == FILE_USABLE && known->read_ms > search->asked_ms)
        return true;
    return status && stamp_holds(known->stamp, status);
}

/* The record, made busy for the caller. NULL if the look-up is over, in success or not. */
static record *recall_or_claim(registry *envs, lookup *search, const struct stat *status) {
    for (;; pthread_cond_wait(&envs->activity_changed, &envs->lock)) {
        record *known = table_find(&envs->records, search->name);
        if (!known) known = table_add(&envs->records, search->name);
        if (!known) {
            (void)refuse_no_memory(search->why);
            return NULL;
        }
        if (is_current(known, search, status) && recall(envs, known, search)) return NULL;
        if (known->activity == RECORD_FREE) {
            known->activity = RECORD_READING;
            return known;
        }
        if (known->activity == RECORD_PARSING && search->asked_ms > 0) {
            refuse_parsing(search);
            return NULL;
        }
    }
}

static void note_reading(record *known, const file_reading *read) {
    known->stamp = read->stamp;
    known->content = read->content;
    known->read_ms = read->began_ms;
}

/* Takes the reading if the record knows its content already: a save often brings back the same. */
static bool recognize(record *known, const file_reading *read, bool needs_env) {
    if (known->summary && digest_equal(known->usable_content, read->content)) {
        if (needs_env && !known->env) return false;
        known->state = FILE_USABLE;
    } else if (known->state == FILE_UNREAD || !digest_equal(known->content, read->content)) {
        return false;
    }
    note_reading(known, read);
    return true;
}

/* ---- For the thread that has made a record busy. Each unlocks while it works. ---- */

static bool install(registry *envs, record *known, const file_reading *read, environment *env) {
    bool is_new = !known->summary || !digest_equal(known->usable_content, read->content);
    environment_summary *summary = record_summarize(env);
    if (!summary) return false;
    /* Both shapes count as in use while the observer moves from one to the other. */
    table_add_shapes(&envs->records, summary);
    pthread_mutex_unlock(&envs->lock);
    size_t bytes = record_estimate_bytes(env);
    if (is_new) envs->observer.changed(envs->observer.context, known->name, known->summary, env);
    pthread_mutex_lock(&envs->lock);
    table_drop_shapes(known->summary);
    known->summary = summary;
    known->usable_content = read->content;
    known->state = FILE_USABLE;
    table_keep(&envs->records, known, env, bytes);
    note_reading(known, read);
    return true;
}

static bool install_expected(registry *envs, record *known, const file_reading *read) {
    if (!known->expected || !digest_equal(known->expected_content, read->content)) return false;
    environment *env = environment_retain(known->expected);
    bool installed = install(envs, known, read, env);
    environment_release(env);
    return installed;
}

static bool is_cancelled(void *envs) {
    return ((registry *)envs)->cancelled;
}

/* False, after setting *why, if nothing was learned about the file. */
static bool parse(registry *envs, record *known, const file_reading *read, problem *why) {
    environment *previous = known->env ? environment_retain(known->env) : NULL;
    pthread_mutex_unlock(&envs->lock);
    environment *env =
        record_parse(read, previous, envs->allowed, (rvg_cancel){is_cancelled, envs}, why);
    environment_release(previous);
    pthread_mutex_lock(&envs->lock);
    if (env) {
        bool installed = install(envs, known, read, env);
        environment_release(env);
        return installed || refuse_no_memory(why);
    }
    if (problem_status(why->code) >= 500) return false;
    record_set_fault(known, read, why, envs->started);
    note_reading(known, read);
    return true;
}

static void parse_in_background(task *parsing, rvg_workspace *unused);

/* Brings the record up to date, answers the look-up from it, and frees it. */
static void update(registry *envs, record *known, lookup *search) {
    assert(known->activity != RECORD_FREE);
    file_reading read = {0};
    pthread_mutex_unlock(&envs->lock);
    record_read(envs->folder, envs->allowed, known->name, &read);
    pthread_mutex_lock(&envs->lock);

    record_activity next = RECORD_FREE;
    bool is_large = read.bytes.size > SMALL_FILE_BYTES;
    if (!record_is_conclusive(known->name, &read, search->why)) {
        search->why->may_pass = clock_ms() < search->asked_ms + RETRY_READING_MS;
    } else if (recognize(known, &read, !search->summary_memory) ||
               install_expected(envs, known, &read)) {
        recall(envs, known, search);
    } else if (is_large && search->asked_ms > 0 && known->failed_ms < search->asked_ms) {
        known->owner = envs;
        known->parsing = (task){.run = parse_in_background};
        pool_submit(envs->parsers, &known->parsing);
        refuse_parsing(search);
        next = RECORD_PARSING;
    } else if (is_large && search->asked_ms > 0) {
        (void)refuse_no_memory(search->why);
    } else {
        if (is_large) set_activity(envs, known, RECORD_PARSING);
        if (parse(envs, known, &read, search->why))
            recall(envs, known, search);
        else
            known->failed_ms = clock_ms();
    }
    set_activity(envs, known, next);
    buffer_free(&read.bytes);
}

static void parse_in_background(task *parsing, rvg_workspace *unused) {
    (void)unused;
    record *known = OWNER(parsing, record, parsing);
    registry *envs = known->owner;
    problem why;
    lookup search = {.name = known->name, .why = &why};
    pthread_mutex_lock(&envs->lock);
    update(envs, known, &search);
    pthread_mutex_unlock(&envs->lock);
    environment_release(search.env);
}

/* ---- Readers and writers ---- */

lookup lookup_run(registry *envs, lookup search) {
    if (!name_is_valid(search.name)) {
        registry_refuse_unknown(search.name, search.why);
        return search;
    }
    struct stat status;
    bool has_status =
        search.trusts_status && stat(folder_path(envs->folder, search.name).text, &status) == 0;
    pthread_mutex_lock(&envs->lock);
    record *claimed = recall_or_claim(envs, &search, has_status ? &status : NULL);
    if (claimed) update(envs, claimed, &search);
    pthread_mutex_unlock(&envs->lock);
    return search;
}

void registry_expect(registry *envs, const char *name, environment *env) {
    digest content = env ? digest_of(env->text.data, env->text.size) : (digest){0};
    pthread_mutex_lock(&envs->lock);
    record *known = table_find(&envs->records, name);
    if (known) {
        environment_release(known->expected);
        known->expected = env ? environment_retain(env) : NULL;
        known->expected_content = content;
    }
    pthread_mutex_unlock(&envs->lock);
}

void registry_adopt(registry *envs, const char *name, environment *env) {
    /* With no stamp, the next look-up compares the file's content with this. Without memory, it
     * parses the file itself. */
    file_reading written = {0};
    if (env) written.content = digest_of(env->text.data, env->text.size);
    problem why;
    pthread_mutex_lock(&envs->lock);
    record *known = recall_or_claim(envs, &(lookup){.name = name, .why = &why}, NULL);
    if (known) {
        if (env)
            install(envs, known, &written, env);
        else
            known->state = FILE_UNREAD;
        set_activity(envs, known, RECORD_FREE);
    }
    pthread_mutex_unlock(&envs->lock);
}
