/* The kernel's restrictions on the sandbox's process. */
#ifndef RVGD_IMPORT_CONFINE_H
#define RVGD_IMPORT_CONFINE_H

#include <stdbool.h>

/* Whether the kernel has Landlock, without which a process cannot be kept from files. */
bool confine_has_landlock(void);

/* A Landlock ruleset that lets a program be loaded and read its own data. -1 with errno set. */
int confine_make_ruleset(const char *program);

/* Restricts the calling process for good; ruleset is -1 without Landlock. Safe after fork. */
bool confine_self(int ruleset);

#endif
