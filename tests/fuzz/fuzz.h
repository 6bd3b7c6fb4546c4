/* What the libFuzzer targets share. */
#ifndef RVGD_FUZZ_H
#define RVGD_FUZZ_H

#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>

#include "server/base/problem.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

#define require(condition) ((condition) ? (void)0 : fuzz_fail(#condition, __FILE__, __LINE__))
_Noreturn void fuzz_fail(const char *condition, const char *file, int line);

/* A refusal must blame the input, and say why. */
void require_refusal(const problem *why);

/* A whole, valid file to damage. Random bytes would never pass a binary reader's first checks, so
 * the fuzzer's input is read as a list of edits to this. */
typedef struct {
    uint8_t *bytes;
    size_t size;
    size_t *targets; /* offsets that are not deep inside a run of zeros */
    size_t target_count;
} specimen;

/* Lives as long as the process. */
specimen specimen_of(const void *bytes, size_t size);

/* An edited copy, perhaps cut short, from malloc. */
uint8_t *specimen_damage(const specimen *whole, const uint8_t *edits, size_t edits_size,
                         size_t *size);

#endif
