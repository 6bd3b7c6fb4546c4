/* While urgent work waits for the cores, the work that yields to plans pauses for most of each
 * period. Niceness alone is not enough: a dozen nice threads still take most of two cores. */
#ifndef RVGD_URGENCY_H
#define RVGD_URGENCY_H

#include <stdbool.h>

/* Each beginning has one end. Several may overlap. */
void urgency_begin(void);
void urgency_end(void);
bool urgency_is_on(void);

/* For work that must yield. It naps and returns true, except in the part of each period in which
 * such work still runs, so that it does end. */
bool urgency_nap(void);

#endif
