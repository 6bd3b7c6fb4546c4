/* Tells from a file's status whether it may have changed. */
#ifndef RVGD_STAMP_H
#define RVGD_STAMP_H

#include <sys/stat.h>

#include "server/base/digest.h"

typedef struct {
    digest status;
    /* File times move in ticks. Until the tick of its last change is over, a file can change again
     * and keep its status, so only its content tells. */
    bool is_reliable;
} file_stamp;

/* Take the stamp before reading the content that it stands for. */
file_stamp stamp_take(const struct stat *status);
bool stamp_holds(file_stamp stamp, const struct stat *status);

#endif
