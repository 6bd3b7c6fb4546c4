#include "server/base/urgency.h"

#include <math.h>
#include <stdatomic.h>
#include <unistd.h>

#include "server/base/clock.h"

enum {
    PERIOD_MS = 200,
    RUN_MS = 40,             /* of each period: about what a small plan may take */
    NAP_MICROSECONDS = 2000, /* how late a napping thread goes on */
};

static atomic_int causes;

void urgency_begin(void) {
    causes++;
}

void urgency_end(void) {
    causes--;
}

bool urgency_is_on(void) {
    return causes > 0;
}

bool urgency_nap(void) {
    if (fmod(clock_ms(), PERIOD_MS) <= RUN_MS) return false;
    usleep(NAP_MICROSECONDS);
    return true;
}
