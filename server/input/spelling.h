/* Finds the known name that a wrong one was meant to be. */
#ifndef RVGD_SPELLING_H
#define RVGD_SPELLING_H

#include <stddef.h>

typedef struct {
    const char *wrong;
    const char *nearest; /* NULL until a name is offered */
    size_t distance;     /* in half edits */
} spelling;

/* Start with {.wrong = name}, and offer every known name. */
void spelling_offer(spelling *search, const char *known);

typedef struct {
    char text[384];
} spelling_hint;

/* `; did you mean "name"?`, or nothing if no name resembles the wrong one. */
spelling_hint spelling_suggest(const spelling *search);

#endif
