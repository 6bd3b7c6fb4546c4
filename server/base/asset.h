/* Files of the repository that are compiled into the daemon. */
#ifndef RVGD_ASSET_H
#define RVGD_ASSET_H

#include <stddef.h>

typedef struct {
    const char *path; /* from the repository's root */
    const char *data; /* followed by a NUL */
    size_t size;
} asset;

/* Made by scripts/embed-assets. Sorted within a folder, and ended by a NULL path. */
extern const asset asset_table[];

/* NULL if there is none. */
const asset *asset_find(const char *path);

#endif
