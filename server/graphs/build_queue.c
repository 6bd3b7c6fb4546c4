#include "server/graphs/build_queue.h"

#include <assert.h>

enum {
    MOST_PEERS = 2,  /* so that one long build does not hold up all others of its size */
    FAR_SMALLER = 4, /* estimates are rough, so a lesser factor says nothing */
};

static build_place *place_of(list *link) {
    return OWNER(link, build_place, link);
}

static bool outranks(const build_place *a, const build_place *b) {
    return (a->awaited && !b->awaited) || a->effort * FAR_SMALLER < b->effort;
}

/* The order among those that may start: awaited ones, then far smaller ones, then older ones. */
static bool goes_before(const build_place *a, const build_place *b) {
    return a->awaited != b->awaited ? a->awaited : outranks(a, b);
}

void build_queue_init(build_queue *builds) {
    list_init(&builds->waiting);
    list_init(&builds->running);
    builds->running_count = 0;
}

void build_queue_add(build_queue *builds, build_place *build) {
    list_append(&builds->waiting, &build->link);
}

void build_queue_finish(build_queue *builds, build_place *build) {
    assert(builds->running_count > 0);
    list_remove(&build->link);
    builds->running_count--;
}

void build_queue_return(build_queue *builds, build_place *build) {
    build_queue_finish(builds, build);
    list_append(builds->waiting.next, &build->link);
}

build_place *build_queue_take_cancelled(build_queue *builds) {
    LIST_EACH(link, &builds->waiting) {
        if (!place_of(link)->cancelled) continue;
        list_remove(link);
        return place_of(link);
    }
    return NULL;
}

static bool deserves_start(build_queue *builds, const build_place *build) {
    size_t peers = 0;
    LIST_EACH(link, &builds->running) {
        const build_place *other = place_of(link);
        if (outranks(build, other) && (build->awaited || !build->needs_all_memory)) continue;
        if (build->needs_all_memory || other->needs_all_memory) return false;
        peers++;
    }
    return peers < MOST_PEERS;
}

/* Stopping loses a build's work, so an awaited one is stopped only for another such. */
static bool may_stop(const build_place *build, const build_place *other) {
    return (build->awaited || !other->awaited) && outranks(build, other);
}

/* Stops what stands in the build's way. True if it can start now. */
static bool make_way(build_queue *builds, const build_place *build) {
    build_place *lowest = NULL; /* the newest of the lowest rank */
    size_t going_on = 0;
    LIST_EACH(link, &builds->running) {
        build_place *other = place_of(link);
        if (other->must_stop) continue;
        going_on++;
        if (!may_stop(build, other)) continue;
        if (!lowest || !goes_before(other, lowest)) lowest = other;
        if (build->needs_all_memory) other->must_stop = true;
    }
    if (build->needs_all_memory) return builds->running_count == 0;
    if (builds->running_count == BUILDER_THREADS) return false;
    if (going_on < MOST_RUNNING_BUILDS) return true;
    if (lowest) lowest->must_stop = true;
    return lowest != NULL;
}

static void order_yielding(build_queue *builds) {
    LIST_EACH(link, &builds->running) {
        bool must_yield = false;
        LIST_EACH(other, &builds->running) {
            must_yield |= place_of(other)->awaited && outranks(place_of(other), place_of(link)) &&
                          !outranks(place_of(link), place_of(other));
        }
        place_of(link)->must_yield = must_yield;
    }
}

build_place *build_queue_start_next(build_queue *builds) {
    build_place *best = NULL;
    LIST_EACH(link, &builds->waiting) {
        build_place *build = place_of(link);
        if ((!best || goes_before(build, best)) && deserves_start(builds, build)) best = build;
    }
    if (best && make_way(builds, best)) {
        best->must_stop = best->must_yield = false;
        list_remove(&best->link);
        list_append(&builds->running, &best->link);
        builds->running_count++;
        return best;
    }
    order_yielding(builds);
    return NULL;
}
