#include "server/base/files.h"

#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

bool file_read(int file, size_t most, buffer *out) {
    while (buffer_reserve(out, 16384)) {
        ssize_t got = read(file, out->data + out->size, out->capacity - out->size);
        if (got == 0) return true;
        if (got < 0 && errno != EINTR) return false;
        if (got > 0) out->size += (size_t)got;
        if (out->size > most) break;
    }
    errno = out->failed ? ENOMEM : EFBIG;
    return false;
}

bool file_write(int file, const char *bytes, size_t size) {
    for (size_t done = 0; done < size;) {
        ssize_t sent = write(file, bytes + done, size - done);
        if (sent < 0 && errno != EINTR) return false;
        if (sent > 0) done += (size_t)sent;
    }
    return true;
}

bool file_make_parents(const char *path) {
    char folder[PATH_MAX];
    for (const char *slash = path; *slash && (slash = strchr(slash + 1, '/'));) {
        snprintf(folder, sizeof folder, "%.*s", (int)(slash - path), path);
        if (access(folder, F_OK) != 0 && mkdir(folder, 0777) != 0 && errno != EEXIST) return false;
    }
    return true;
}
