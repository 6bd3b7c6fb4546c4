#ifndef CORE_BASE_STATUS_H
#define CORE_BASE_STATUS_H

#include "core/rvg.h"

/* Returns from the caller with any failure. */
#define TRY(call)                                                                                  \
    do {                                                                                           \
        rvg_status tried = (call);                                                                 \
        if (tried != RVG_OK) return tried;                                                         \
    } while (0)

#define TRY_MEMORY(got)                                                                            \
    do {                                                                                           \
        if (!(got)) return RVG_NO_MEMORY;                                                          \
    } while (0)

/* Cheap iterations between two polls for cancelling: well under a millisecond of work. */
#define POLL_INTERVAL 256

static inline rvg_status cancel_status(rvg_cancel cancel) {
    return cancel.requested && cancel.requested(cancel.context) ? RVG_CANCELLED : RVG_OK;
}

#endif
