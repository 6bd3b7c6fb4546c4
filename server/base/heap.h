/* The one bound on the daemon's memory. The daemon's malloc counts every allocation, those of
 * libraries included, and fails before the process would pass the bound. Large work meets that
 * sooner than small work: the last part of the heap is a reserve, of which each task may use a
 * little. Under a sanitizer, which has a malloc of its own, nothing is counted or refused. */
#ifndef RVGD_HEAP_H
#define RVGD_HEAP_H

#include <stdbool.h>
#include <stddef.h>

/* Call once, before any thread starts. */
void heap_set_bound(size_t bytes, size_t cores);

/* This thread is never refused. That is for the loop, since libuv aborts without memory; what it
 * allocates has limits of its own. */
void heap_exempt_thread(void);

/* Gives this thread its share of the reserve afresh, or takes that away. */
void heap_begin_task(void);
void heap_forgo_reserve(void);

/* The bytes that large work may still allocate, and whether those are few. */
size_t heap_room(void);
bool heap_is_tight(void);

/* Hands free memory back to the system, if there is enough to be worth the time. That stalls other
 * threads' allocations for a moment, so call it seldom. */
void heap_trim(void);

typedef struct {
    size_t allocated, refusals;
} heap_statistics;

heap_statistics heap_measure(void);

#endif
