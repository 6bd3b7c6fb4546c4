/* Writes and deletes environments, on terms that hold across all who share the folder. */
#ifndef RVGD_CHANGE_H
#define RVGD_CHANGE_H

#include "server/environment/registry.h"

typedef struct {
    const char *if_match, *if_none_match; /* the headers' values, or NULL */
    rvg_cancel cancel;                    /* ends the wait for another writer */
} change_terms;

/* name must be valid. */
bool change_put(registry *envs, const char *name, environment *env, change_terms terms,
                bool *created, problem *why);
bool change_delete(registry *envs, const char *name, change_terms terms, problem *why);

#endif
