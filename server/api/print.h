/* The JSON of what several answers hold. */
#ifndef RVGD_API_PRINT_H
#define RVGD_API_PRINT_H

#include "core/rvg.h"
#include "server/base/writer.h"
#include "server/input/warnings.h"

/* Each writes members of the object that is open. */

/* x, y and theta. */
void print_pose(buffer *out, rvg_pose pose);

/* length and rotation; reverse_length and cusps unless the robot is holonomic; duration if it has
 * limits. */
void print_totals(buffer *out, const rvg_rules *rules, const rvg_totals *totals);

/* warnings, if there are any. */
void print_warnings(buffer *out, const warning_list *warnings);

#endif
