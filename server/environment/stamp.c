#include "server/environment/stamp.h"

#include <math.h>

#include "server/base/clock.h"

/* A little over the kernel's slowest clock tick, and over FAT's two seconds. */
enum { KERNEL_TICK_MS = 12, COARSE_TICK_MS = 2100 };

static digest digest_status(const struct stat *status) {
    int64_t parts[] = {(int64_t)status->st_dev, (int64_t)status->st_ino, status->st_size,
                       status->st_mtim.tv_sec,  status->st_mtim.tv_nsec, status->st_ctim.tv_sec,
                       status->st_ctim.tv_nsec};
    return digest_of(parts, sizeof parts);
}

file_stamp stamp_take(const struct stat *status) {
    /* A file system that keeps no nanoseconds counts in whole seconds, or pairs of them. */
    double tick = status->st_ctim.tv_nsec ? KERNEL_TICK_MS : COARSE_TICK_MS;
    double age = clock_wall_ms() - clock_ms_of(status->st_ctim);
    return (file_stamp){digest_status(status), fabs(age) > tick};
}

bool stamp_holds(file_stamp stamp, const struct stat *status) {
    return stamp.is_reliable && digest_equal(stamp.status, digest_status(status));
}
