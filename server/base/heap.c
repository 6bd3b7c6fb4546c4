#include "server/base/heap.h"

#include <errno.h>
#include <fcntl.h>
#include <malloc.h>
#include <stdatomic.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "server/base/limits.h"

/* The bound is cut into eighths. Large work may fill six and small work seven. The last is for what
 * malloc does not see: code, stacks, and the gaps between blocks. */
enum { LARGE_EIGHTHS = 6, SMALL_EIGHTHS = 7, TASKS_PER_RESERVE = 4 };

#define LARGEST_TOP                                                                                \
    (16 * MEGABYTE) /* holds a plan's passing blocks, so that they fault in no pages */
#define TRIM_AFTER (4 * MEGABYTE) /* less is not worth a walk through the whole heap */
/* What a thread allocates between looks at the process. There may be a hundred threads. */
#define RESIDENT_EVERY (MEGABYTE / 4)

static size_t eighth = SIZE_MAX / 16; /* no bound yet */
static int status_file = -1;
static atomic_size_t allocated, refusals;

static _Thread_local bool is_exempt;
static _Thread_local size_t unchecked;       /* allocated since it last looked at the process */
static _Thread_local ptrdiff_t reserve_left; /* what it may yet allocate and still be small */

/* Each of glibc's arenas keeps what its threads free, so more than run at once only waste memory.
 * The free top of an arena is beyond malloc_trim, so the tops together get half an eighth. */
static void tune_arenas(size_t cores) {
    size_t arenas = cores + 2, top = eighth / 2 / arenas;
    if (top > LARGEST_TOP) top = LARGEST_TOP;
    mallopt(M_ARENA_MAX, (int)arenas);
    mallopt(M_TRIM_THRESHOLD, (int)top);
    mallopt(M_MMAP_THRESHOLD, (int)top / 2);
}

void heap_set_bound(size_t bytes, size_t cores) {
    eighth = bytes / 8;
    tune_arenas(cores);
    status_file = open("/proc/self/statm", O_RDONLY | O_CLOEXEC);
}

void heap_exempt_thread(void) {
    is_exempt = true;
}

void heap_begin_task(void) {
    unchecked = 0;
    reserve_left = (ptrdiff_t)(eighth / TASKS_PER_RESERVE);
}

void heap_forgo_reserve(void) {
    reserve_left = PTRDIFF_MIN / 2;
}

size_t heap_room(void) {
    size_t used = allocated;
    return used < LARGE_EIGHTHS * eighth ? LARGE_EIGHTHS * eighth - used : 0;
}

bool heap_is_tight(void) {
    return heap_room() < eighth / 2;
}

static size_t resident_bytes(void) {
    char text[64] = "";
    if (pread(status_file, text, sizeof text - 1, 0) <= 0 || !strchr(text, ' ')) return 0;
    return strtoull(strchr(text, ' '), NULL, 10) * (size_t)getpagesize();
}

/* What is resident beyond the live blocks. It may be negative, since a block need not be touched.
 */
static ptrdiff_t overhead_bytes(void) {
    return (ptrdiff_t)resident_bytes() - (ptrdiff_t)allocated;
}

void heap_trim(void) {
    static _Atomic ptrdiff_t least_overhead; /* since the last trim */
    static atomic_flag is_trimming = ATOMIC_FLAG_INIT;
    if (atomic_flag_test_and_set(&is_trimming)) return;
    ptrdiff_t overhead = overhead_bytes();
    if (overhead > least_overhead + (ptrdiff_t)TRIM_AFTER) {
        malloc_trim(0);
        least_overhead = overhead_bytes();
    } else if (overhead < least_overhead) {
        least_overhead = overhead;
    }
    atomic_flag_clear(&is_trimming);
}

heap_statistics heap_measure(void) {
    return (heap_statistics){allocated, refusals};
}

#ifndef __has_feature
#define __has_feature(feature) 0 // NOLINT(bugprone-reserved-identifier): clang's own, for gcc
#endif
#if !defined(__SANITIZE_ADDRESS__) && !defined(__SANITIZE_THREAD__) &&                             \
    !__has_feature(address_sanitizer) && !__has_feature(thread_sanitizer)

/* ---- malloc, which a program may replace, on top of glibc's own ---- */

// NOLINTBEGIN(bugprone-reserved-identifier,readability-inconsistent-declaration-parameter-name)
void *__libc_malloc(size_t size);
void *__libc_calloc(size_t count, size_t size);
void *__libc_realloc(void *block, size_t size);
void *__libc_memalign(size_t alignment, size_t size);
void __libc_free(void *block);

/* With the word that glibc keeps before each block. */
static size_t size_of(void *block) {
    return block ? malloc_usable_size(block) + sizeof(size_t) : 0;
}

/* Freed blocks stay resident in their thread's arena, where other threads cannot use them. */
static bool fits_in_process(size_t size, bool is_small) {
    unchecked += size;
    if (unchecked < RESIDENT_EVERY || status_file < 0) return true;
    unchecked = 0;
    if (resident_bytes() + size <= LARGE_EIGHTHS * eighth + eighth / 2) return true;
    heap_trim();
    return resident_bytes() + size <= SMALL_EIGHTHS * eighth + (is_small ? eighth / 2 : 0);
}

/* Counts size before it is allocated, so that two threads cannot both take the last room. */
static bool claim(size_t size) {
    bool is_small = reserve_left >= 0 && size <= (size_t)reserve_left;
    size_t most = (is_small ? SMALL_EIGHTHS : LARGE_EIGHTHS) * eighth;
    if (is_exempt || size <= most) {
        size_t used = atomic_fetch_add(&allocated, size) + size;
        if (is_exempt || size == 0 || (used <= most && fits_in_process(size, is_small)))
            return true;
        allocated -= size;
    }
    refusals++;
    errno = ENOMEM;
    return false;
}

/* Corrects a claim to what the allocation really added. */
static void account(size_t claimed, size_t added) {
    allocated += added - claimed;
    reserve_left -= (ptrdiff_t)added;
}

static void *counted(size_t claimed, void *block) {
    account(claimed, size_of(block));
    return block;
}

void *malloc(size_t size) {
    return claim(size) ? counted(size, __libc_malloc(size)) : NULL;
}

void *calloc(size_t count, size_t size) {
    size_t bytes;
    if (__builtin_mul_overflow(count, size, &bytes)) return __libc_calloc(count, size);
    return claim(bytes) ? counted(bytes, __libc_calloc(count, size)) : NULL;
}

void *realloc(void *block, size_t size) {
    size_t before = size_of(block), more = size > before ? size - before : 0;
    if (!claim(more)) return NULL;
    void *moved = __libc_realloc(block, size);
    account(more, moved || size == 0 ? size_of(moved) - before : 0);
    return moved;
}

void *memalign(size_t alignment, size_t size) {
    return claim(size) ? counted(size, __libc_memalign(alignment, size)) : NULL;
}

void *aligned_alloc(size_t alignment, size_t size) {
    return memalign(alignment, size);
}

int posix_memalign(void **block, size_t alignment, size_t size) {
    *block = memalign(alignment, size);
    return *block ? 0 : errno;
}

void free(void *block) {
    if (!block) return;
    account(0, -size_of(block));
    __libc_free(block);
}
// NOLINTEND(bugprone-reserved-identifier,readability-inconsistent-declaration-parameter-name)

#endif
