/* Writes, edits and deletes environments, on terms that hold across all who share the folder. */
#ifndef RVGD_CHANGE_H
#define RVGD_CHANGE_H

#include "server/environment/edit.h"
#include "server/environment/registry.h"

typedef struct {
    const char *if_match, *if_none_match; /* the headers' values, or NULL */
    rvg_cancel cancel;                    /* heeded until the file is written */
} change_terms;

/* Whether a header's list of entity tags has "*" or the revision. */
bool tags_have_revision(const char *tags, const char *revision);

/* name must be valid. */
bool change_put(registry *envs, const char *name, environment *env, change_terms terms,
                bool *created, problem *why);
bool change_delete(registry *envs, const char *name, change_terms terms, problem *why);

/* Applies the edit to the file as it is once this writer has its turn, so edits that race all take
 * effect. The caller releases the result. NULL after setting *why. */
environment *change_edit(registry *envs, const char *name, item_edit edit, change_terms terms,
                         bool *created, problem *why);

#endif
