#include "server/import/cli/locate.h"

#include <dirent.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>

#include "server/import/cli/arguments.h"

static char *regular_file(const char *folder, const char *name) {
    char *path;
    struct stat status;
    if (asprintf(&path, "%s%s", name[0] == '/' ? "" : folder, name) < 0) return NULL;
    if (stat(path, &status) == 0 && S_ISREG(status.st_mode)) return path;
    free(path);
    return NULL;
}

/* NULL unless exactly one name matches. */
static char *file_in_any_case(const char *folder, const char *name) {
    DIR *listing = opendir(*folder ? folder : ".");
    if (!listing) return NULL;
    char *path = NULL;
    int matches = 0;
    for (struct dirent *entry; matches < 2 && (entry = readdir(listing));) {
        if (strcasecmp(entry->d_name, name) != 0) continue;
        free(path);
        path = matches++ ? NULL : regular_file(folder, entry->d_name);
    }
    closedir(listing);
    return path;
}

char *locate_image(const char *yaml_path, const char *name) {
    const char *slash = strrchr(yaml_path, '/');
    char *folder = strndup(yaml_path, slash ? slash + 1 - yaml_path : 0);
    if (!folder) return NULL;
    char *path = regular_file(folder, name);
    if (!path) {
        /* map_saver writes the path that it was given, on the machine where it ran. */
        const char *base = name;
        for (const char *at = name; (at = strpbrk(at, "/\\"));) base = ++at;
        path = regular_file(folder, base);
        if (!path) path = file_in_any_case(folder, base);
        if (path) complain("warning: %s: there is no \"%s\", so %s is used", yaml_path, name, path);
    }
    free(folder);
    return path;
}
