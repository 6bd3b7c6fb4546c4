#include "server/web/assets.h"

#include "server/base/asset.h"

#include <stdio.h>
#include <string.h>

#define URL_PREFIX "/viewer/"

static const struct {
    const char *extension, *content_type;
} KINDS[] = {
    {".css", "text/css; charset=utf-8"},
    {".js", "text/javascript; charset=utf-8"},
    {".svg", "image/svg+xml"},
};

static bool find_file(const char *name, const char *content_type, web_asset *found) {
    char path[128];
    if (snprintf(path, sizeof path, "server/web/%s", name) >= (int)sizeof path) return false;
    const asset *file = asset_find(path);
    if (file) *found = (web_asset){content_type, file->data, file->size};
    return file != NULL;
}

bool web_find_asset(const char *path, web_asset *found) {
    if (!strcmp(path, "/")) return find_file("index.html", "text/html; charset=utf-8", found);
    const char *extension = strrchr(path, '.');
    if (!extension || strncmp(path, URL_PREFIX, strlen(URL_PREFIX)) != 0) return false;
    for (size_t i = 0; i < sizeof KINDS / sizeof *KINDS; i++) {
        if (!strcmp(extension, KINDS[i].extension))
            return find_file(path + strlen(URL_PREFIX), KINDS[i].content_type, found);
    }
    return false;
}
