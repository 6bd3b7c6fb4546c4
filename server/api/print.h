/* The JSON of what several answers hold. key is as in writer.h. */
#ifndef RVGD_API_PRINT_H
#define RVGD_API_PRINT_H

#include "core/rvg.h"
#include "server/base/writer.h"

void print_pose(buffer *out, const char *key, rvg_pose pose);

/* The members length and rotation. */
void print_travel(buffer *out, rvg_travel travel);

#endif
