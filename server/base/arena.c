#include "server/base/arena.h"

#include <stdalign.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

enum { BLOCK_BYTES = 4000, ALIGNMENT = alignof(max_align_t) };

struct arena_block {
    struct arena_block *next;
    max_align_t data[];
};

static char *add_block(arena *memory, size_t bytes) {
    struct arena_block *block = calloc(1, sizeof *block + bytes);
    if (!block) return NULL;
    block->next = memory->blocks;
    memory->blocks = block;
    return (char *)block->data;
}

void *arena_array(arena *memory, size_t count, size_t size) {
    if (count > SIZE_MAX / 2 / size) return NULL;
    size_t bytes = count ? (count * size + ALIGNMENT - 1) / ALIGNMENT * ALIGNMENT : ALIGNMENT;
    if (bytes > BLOCK_BYTES / 4) return add_block(memory, bytes);
    if (bytes > memory->room) {
        char *fresh = add_block(memory, BLOCK_BYTES);
        if (!fresh) return NULL;
        memory->free = fresh;
        memory->room = BLOCK_BYTES;
    }
    char *taken = memory->free;
    memory->free += bytes;
    memory->room -= bytes;
    return taken;
}

char *arena_text(arena *memory, const char *text) {
    size_t size = strlen(text) + 1;
    char *copy = arena_array(memory, size, 1);
    return copy ? memcpy(copy, text, size) : NULL;
}

void arena_free(arena *memory) {
    while (memory->blocks) {
        struct arena_block *next = memory->blocks->next;
        free(memory->blocks);
        memory->blocks = next;
    }
    *memory = (arena){0};
}
