/* Whole files and folders. On failure each call is false, with errno set. */
#ifndef RVGD_FILES_H
#define RVGD_FILES_H

#include "server/base/buffer.h"

/* Appends the rest of an open file. More than most bytes fail with EFBIG. */
bool file_read(int file, size_t most, buffer *out);
bool file_write(int file, const char *bytes, size_t size);

/* Creates every missing folder above the last slash of path. */
bool file_make_parents(const char *path);

#endif
