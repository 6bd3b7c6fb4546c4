#include "server/base/asset.h"

#include <string.h>

const asset *asset_find(const char *path) {
    for (const asset *entry = asset_table; entry->path; entry++)
        if (strcmp(entry->path, path) == 0) return entry;
    return NULL;
}
