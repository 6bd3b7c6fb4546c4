#include "server/base/system.h"

#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <uv.h>

#define CGROUP_ROOT "/sys/fs/cgroup"

/* Limits on address space also count stacks and arenas that are never touched. */
#define USABLE_ADDRESS_SPACE 0.6

/* One of the numbers on a file's first line. Infinite if there is none, or it says "max" or -1. */
static double read_limit(const char *folder, const char *name, int position) {
    char path[PATH_MAX + 32], line[64] = "";
    snprintf(path, sizeof path, "%s/%s", folder, name);
    FILE *file = fopen(path, "re");
    if (!file) return INFINITY;
    char *next = fgets(line, sizeof line, file);
    fclose(file);
    double value = 0;
    for (int i = 0; next && i <= position; i++) value = strtod(next, &next);
    return value > 0 ? value : INFINITY;
}

/* Each reads the files of both versions of control groups; a folder has those of only one. */
static double memory_of(const char *folder) {
    return fmin(fmin(read_limit(folder, "memory.max", 0), read_limit(folder, "memory.high", 0)),
                read_limit(folder, "memory.limit_in_bytes", 0));
}

static double cores_of(const char *folder) {
    double quota =
        fmin(read_limit(folder, "cpu.max", 0), read_limit(folder, "cpu.cfs_quota_us", 0));
    double period =
        fmin(read_limit(folder, "cpu.max", 1), read_limit(folder, "cpu.cfs_period_us", 0));
    return isinf(period) ? INFINITY : quota / period;
}

/* A group is held to its parents' limits too. In a container the group's path may not exist, and
 * the root then is the container's own group. */
static double least_up_from(const char *controllers, const char *group,
                            double (*limit_of)(const char *folder)) {
    char folder[PATH_MAX];
    snprintf(folder, sizeof folder, CGROUP_ROOT "/%s%s", controllers, group);
    double least = INFINITY;
    for (; strlen(folder) > strlen(CGROUP_ROOT); *strrchr(folder, '/') = '\0')
        least = fmin(least, limit_of(folder));
    return least;
}

static double cgroup_limit(double (*limit_of)(const char *folder)) {
    FILE *groups = fopen("/proc/self/cgroup", "re");
    if (!groups) return INFINITY;
    double least = INFINITY;
    /* Each line is ID:CONTROLLERS:PATH. */
    for (char line[PATH_MAX / 2]; fgets(line, sizeof line, groups);) {
        char *rest = line;
        strsep(&rest, ":");
        const char *controllers = strsep(&rest, ":"), *group = strsep(&rest, "\n");
        if (group) least = fmin(least, least_up_from(controllers, group, limit_of));
    }
    fclose(groups);
    return least;
}

size_t system_cores(void) {
    return (size_t)fmin(uv_available_parallelism(), ceil(cgroup_limit(cores_of)));
}

static double process_limit(int resource) {
    struct rlimit limit;
    if (getrlimit(resource, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY) return INFINITY;
    return USABLE_ADDRESS_SPACE * (double)limit.rlim_cur;
}

size_t system_memory_bytes(void) {
    double own = fmin(process_limit(RLIMIT_DATA), process_limit(RLIMIT_AS));
    return (size_t)fmin(fmin((double)uv_get_total_memory(), cgroup_limit(memory_of)), own);
}
