/* Growable arrays, which start zeroed and are freed with free(array.at). */
#ifndef CORE_BASE_ARRAY_H
#define CORE_BASE_ARRAY_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>

#define ARRAY(type)                                                                                \
    struct {                                                                                       \
        type *at; /* NOLINT(bugprone-macro-parentheses): a type */                                 \
        size_t count, room;                                                                        \
    }

typedef ARRAY(uint32_t) id_list;

#define NO_ID UINT32_MAX

/* items points to the array's pointer. */
bool array_grow(void *items, size_t *room, size_t need, size_t item_size);

/* Sorts the items, and moves to the front those that are not alike to one kept before them. Returns
 * how many those are. */
size_t array_thin(void *items, size_t count, size_t item_size,
                  int (*compare)(const void *, const void *),
                  bool (*are_alike)(const void *, const void *));

/* Of an array of one item, since clang-tidy takes the size of a pointer item for a slip. */
#define ITEM_SIZE(array) sizeof(__typeof__(*(array).at)[1])

/* Each of these is false, and leaves the array as it was, when memory runs out. */
#define RESERVE(array, need)                                                                       \
    (((array).at && (need) <= (array).room) ||                                                     \
     (array_grow(&(array).at, &(array).room, (need), ITEM_SIZE(array)) && (array).at))
#define RESIZE(array, size) (RESERVE(array, size) && ((array).count = (size), true))
#define PUSH(array, ...)                                                                           \
    (RESERVE(array, (array).count + 1) &&                                                          \
     ((array).at[(array).count] = (__VA_ARGS__), (array).count++, true))

#define LAST(array) ((array).at[(array).count - 1])
#define ARRAY_BYTES(array) ((array).room * ITEM_SIZE(array))
#define SORT(array, compare)                                                                       \
    ((array).count > 1 ? qsort((array).at, (array).count, ITEM_SIZE(array), compare) : (void)0)
#define COMPARE(a, b) (((a) > (b)) - ((a) < (b)))

/* Zeroed, and never NULL for a count of 0. */
static inline void *allocate(size_t count, size_t item_size) {
    return calloc(count ? count : 1, item_size);
}

#endif
