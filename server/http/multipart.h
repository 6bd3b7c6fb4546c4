/* Splits a multipart/form-data body (RFC 7578). */
#ifndef RVGD_MULTIPART_H
#define RVGD_MULTIPART_H

#include "server/base/problem.h"

enum { MOST_FORM_PARTS = 64 };

typedef struct {
    char name[64];
    const char *data; /* inside the body */
    size_t size;
} form_part;

typedef struct {
    form_part parts[MOST_FORM_PARTS];
    size_t count;
} form;

/* content_type may be NULL. */
bool multipart_is_form(const char *content_type);
bool multipart_split(const char *content_type, const char *body, size_t size, form *split,
                     problem *why);

#endif
