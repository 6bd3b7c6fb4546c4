/* What this process may use of the machine, with its container's limits taken into account. */
#ifndef RVGD_SYSTEM_H
#define RVGD_SYSTEM_H

#include <stddef.h>

/* The cores that it may run on, or its CPU quota rounded up if that is less. */
size_t system_cores(void);

/* The least of the machine's memory, the limits of its control groups, and its own limits. */
size_t system_memory_bytes(void);

#endif
