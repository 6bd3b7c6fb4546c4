/* The environments of a folder, parsed once. Every look-up first checks that the file is still the
 * one that was parsed. When they take too much memory, the least recently used are kept only as
 * summaries, and parsed again on demand. Any thread may call. */
#ifndef RVGD_REGISTRY_H
#define RVGD_REGISTRY_H

#include "server/base/list.h"
#include "server/environment/environment.h"
#include "server/environment/folder.h"

typedef struct registry registry;

typedef struct {
    char name[NAME_SIZE];
    digest shape;
    double timeout_ms; /* its default */
    list link;         /* in the registry's index of shapes */
} robot_summary;

typedef struct {
    digest_name revision;
    size_t robot_count;
    robot_summary robots[];
} environment_summary;

/* Told of each new content that is read or written, on the thread that did it, before any request
 * sees it. before is the content that it replaces, or NULL. */
typedef struct {
    void (*changed)(void *context, const char *name, const environment_summary *before,
                    environment *env);
    void *context;
} registry_observer;

/* Creates the folder if it is missing. Keeps both pointers. NULL after setting *why. */
registry *registry_open(const char *folder, const limits *allowed, registry_observer observer,
                        problem *why);

/* Cancels the parsing in the background, and whatever is parsed later. */
void registry_cancel(registry *envs);
void registry_close(registry *envs); /* accepts NULL */

/* The file as it was at asked_ms (on clock_ms) or later. The caller releases the result. NULL after
 * setting *why. A large file is parsed in the background, and one that looks half written is given
 * a moment; meanwhile why->may_pass is set. */
environment *registry_find_since(registry *envs, const char *name, double asked_ms, problem *why);

/* The same, but this waits for the parsing, and goes by the file's content: a network file system
 * may keep an old status for a while, and never old content. */
environment *registry_find(registry *envs, const char *name, problem *why);

/* A copy in memory, or NULL after setting *why. Waits if the file must be parsed. */
const environment_summary *registry_summarize(registry *envs, const char *name, arena *memory,
                                              problem *why);

/* Says that there is no such environment, and is false. */
bool registry_refuse_unknown(const char *name, problem *why);

/* For a writer: the file is about to get env's text, so a look-up that finds it there need not
 * parse it. Call again with NULL afterwards. */
void registry_expect(registry *envs, const char *name, environment *env);

/* For a writer: the file has just been written with env's text, or with env NULL, deleted. */
void registry_adopt(registry *envs, const char *name, environment *env);
const char *registry_folder(const registry *envs);
const limits *registry_limits(const registry *envs);

/* Reads the files that are new or changed, and forgets those that are gone. For one thread at a
 * time. */
void registry_refresh(registry *envs);

/* These go by the files as they were last read, and never wait for the disk. */
bool registry_has_shape(registry *envs, digest shape);
void registry_count(registry *envs, size_t *usable, size_t *broken);

/* The caller releases the result, which is NULL if it is not in memory. */
environment *registry_peek(registry *envs, const char *name);

/* A robot's default timeout, or 0 if it is not known. An empty name means the only robot. */
double registry_timeout_ms(registry *envs, const char *name, const char *robot);

#endif
