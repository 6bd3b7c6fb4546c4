#include "tests/fuzz/fuzz.h"

#include <sanitizer/common_interface_defs.h>
#include <stdio.h>
#include <string.h>

/* An edit is an operation, a three-byte place and a four-byte value. */
enum { EDIT_BYTES = 8, ZERO_RUN = 32 };
enum { SET_BYTE, FLIP_BIT, SET_WORD, ADD_TO_WORD, COPY_WORD, CUT, OPERATIONS };

_Noreturn void fuzz_fail(const char *condition, const char *file, int line) {
    char message[400];
    snprintf(message, sizeof message, "%s:%d: not true: %s", file, line, condition);
    __sanitizer_report_error_summary(message); /* standard error itself is closed */
    abort();
}

void require_refusal(const problem *why) {
    require(why->code != PROBLEM_NONE && why->detail[0]);
    require(problem_status(why->code) == 400 || problem_status(why->code) == 413);
}

specimen specimen_of(const void *bytes, size_t size) {
    specimen whole = {malloc(size), size, malloc(size * sizeof(size_t)), 0};
    require(whole.bytes && whole.targets && size >= 4);
    memcpy(whole.bytes, bytes, size);
    for (size_t i = 0, zeros = 0; i < size; i++) {
        zeros = whole.bytes[i] ? 0 : zeros + 1;
        if (zeros < ZERO_RUN) whole.targets[whole.target_count++] = i;
    }
    return whole;
}

static uint8_t *word_at(uint8_t *bytes, size_t size, size_t offset) {
    return bytes + offset / 4 % (size / 4) * 4;
}

uint8_t *specimen_damage(const specimen *whole, const uint8_t *edits, size_t edits_size,
                         size_t *size) {
    uint8_t *bytes = malloc(whole->size);
    require(bytes);
    memcpy(bytes, whole->bytes, whole->size);
    *size = whole->size;
    for (const uint8_t *edit = edits; edits_size >= EDIT_BYTES;
         edit += EDIT_BYTES, edits_size -= EDIT_BYTES) {
        size_t at = whole->targets[(edit[1] | edit[2] << 8 | edit[3] << 16) % whole->target_count];
        uint8_t *word = word_at(bytes, whole->size, at);
        uint32_t value, old;
        memcpy(&value, edit + 4, 4);
        memcpy(&old, word, 4);
        int operation = edit[0] % OPERATIONS;
        if (operation == ADD_TO_WORD) value = old + (uint32_t)(edit[4] - 128);
        if (operation == COPY_WORD) memcpy(&value, word_at(bytes, whole->size, value), 4);
        if (operation == SET_BYTE)
            bytes[at] = edit[4];
        else if (operation == FLIP_BIT)
            bytes[at] ^= 1 << edit[4] % 8;
        else if (operation == CUT)
            *size = at + 1;
        else
            memcpy(word, &value, 4);
    }
    /* To the byte, so that a read past the end is seen. */
    uint8_t *exact = realloc(bytes, *size);
    require(exact);
    return exact;
}
