/* The bearer token that guards the API. */
#ifndef RVGD_TOKEN_H
#define RVGD_TOKEN_H

#include "server/base/problem.h"

/* Padded with NULs, so that a comparison takes the same time whatever its length. */
typedef struct {
    char text[1024];
} token;

bool token_read(const char *path, token *secret, problem *why);

/* authorization is the header's value, or NULL. */
bool token_check(const token *secret, const char *authorization, problem *why);

#endif
