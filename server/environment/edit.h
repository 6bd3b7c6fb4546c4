/* Reads, sets and removes one item in an environment's text. The rest of the text keeps its
 * spelling and layout, so a file that people also edit or keep in git changes in one place. */
#ifndef RVGD_EDIT_H
#define RVGD_EDIT_H

#include "server/base/buffer.h"
#include "server/environment/environment.h"
#include "server/environment/span.h"

/* One of the members of an environment that hold items. */
typedef struct {
    const char *key, *noun; /* "robots", "robot" */
    bool is_list;           /* an array whose items may have a "name"; else an object */
    problem_code unknown;
} collection;

/* By the key that text starts with, which a '/' or its end follows. NULL if there is none. */
const collection *collection_find(const char *text);

typedef struct {
    const collection *home;
    const char *name; /* or NULL, for the item of a list at index */
    size_t index;
} item_address;

/* The item's JSON, inside env's text. */
bool edit_get(const environment *env, item_address address, json_span *item, problem *why);

typedef struct {
    item_address address;
    const char *json; /* the item's new value, which is valid JSON; NULL removes it */
} item_edit;

/* The environment after the edit, which the caller releases. NULL after setting *why, whose pointer
 * is then relative to the item. */
environment *edit_apply(const environment *env, item_edit edit, const limits *allowed,
                        rvg_cancel cancel, bool *created, problem *why);

#endif
