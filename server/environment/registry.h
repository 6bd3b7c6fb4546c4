/* The environments of a folder, parsed once. Every look-up first checks that the file is still the
 * one that was parsed. Any thread may call. */
#ifndef RVGD_REGISTRY_H
#define RVGD_REGISTRY_H

#include "server/environment/environment.h"
#include "server/environment/folder.h"

typedef struct registry registry;

/* Told of each environment that is read or written, on the thread that did it. */
typedef struct {
    void (*loaded)(void *context, const char *name, environment *env);
    void *context;
} registry_observer;

/* Creates the folder if it is missing. Keeps both pointers. NULL after setting *why. */
registry *registry_open(const char *folder, const limits *allowed, registry_observer observer,
                        problem *why);
void registry_close(registry *envs); /* accepts NULL */

/* The caller releases the result. NULL after setting *why. */
environment *registry_find(registry *envs, const char *name, problem *why);

/* The same for a valid name, but by the file's content: a network file system may keep an old
 * status for a while, and never old content. */
environment *registry_reread(registry *envs, const char *name, problem *why);

/* Says that there is no such environment, and is false. */
bool registry_refuse_unknown(const char *name, problem *why);

/* Saves parsing a file that has just been written with the environment's text. */
void registry_adopt(registry *envs, const char *name, environment *env);
const char *registry_folder(const registry *envs);
const limits *registry_limits(const registry *envs);

/* Reads the files that are new or changed, and forgets those that are gone. */
void registry_refresh(registry *envs);

/* Of the environments in memory. */
bool registry_has_shape(registry *envs, digest shape);
void registry_count(registry *envs, size_t *usable, size_t *broken);

#endif
