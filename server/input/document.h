/* Bytes, as people save them, parsed into a JSON tree of bounded size. */
#ifndef RVGD_DOCUMENT_H
#define RVGD_DOCUMENT_H

#include <jansson.h>

#include "server/base/limits.h"
#include "server/base/problem.h"
#include "server/text/text.h"

typedef struct {
    json_t *root; /* every number in it is a real */
    text_buffer text;
    size_t reserved; /* of the memory that all large trees share */
} document;

/* Call once, before any thread starts. */
void document_prepare(void);

/* Whether jansson has lacked memory on this thread since the last call. It does not always say so
 * itself: it may blame the syntax, or drop a digit. */
bool document_lacked_memory(void);

/* After success the caller frees *parsed. */
bool document_parse(const void *bytes, size_t size, const limits *allowed, document *parsed,
                    problem *why);
void document_free(document *parsed);

#endif
