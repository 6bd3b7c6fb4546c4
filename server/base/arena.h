/* Memory for many small things that end together. */
#ifndef RVGD_ARENA_H
#define RVGD_ARENA_H

#include <stddef.h>

/* Starts zeroed. */
typedef struct {
    struct arena_block *blocks;
    char *free;
    size_t room;
} arena;

/* Zeroed room for count items, or NULL without memory. */
void *arena_array(arena *memory, size_t count, size_t size);
char *arena_text(arena *memory, const char *text);
void arena_free(arena *memory);

#endif
