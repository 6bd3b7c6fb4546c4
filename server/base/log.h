/* One JSON object per line on standard error, from any thread. A reader that stalls costs lines,
 * never time. */
#ifndef RVGD_LOG_H
#define RVGD_LOG_H

#include "server/base/buffer.h"

typedef enum { LOG_INFO, LOG_WARNING, LOG_ERROR } log_level;

/* Starts a line in a zeroed buffer. Add members with writer.h; log_end sends and frees it. */
void log_begin(buffer *line, log_level level, const char *event);
void log_end(buffer *line);

__attribute__((format(printf, 3, 4))) void log_message(log_level level, const char *event,
                                                       const char *format, ...);

/* Sends what standard error could not take earlier. */
void log_flush(void);
size_t log_dropped_lines(void);

#endif
