/* Remarks on input that is accepted, but is probably not what was meant. */
#ifndef RVGD_WARNINGS_H
#define RVGD_WARNINGS_H

#include "server/base/arena.h"

/* One mistake may repeat in every pose of a path, so the last of this many says "and more". */
enum { MOST_INPUT_WARNINGS = 16 };

/* Starts zeroed. */
typedef struct {
    const char *items[MOST_INPUT_WARNINGS];
    size_t count;
} warning_list;

/* The text goes into memory. A warning for which there is no room is dropped. */
__attribute__((format(printf, 3, 4))) void warnings_add(warning_list *warnings, arena *memory,
                                                        const char *format, ...);

#endif
