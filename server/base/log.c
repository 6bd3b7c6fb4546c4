#include "server/base/log.h"

#include <limits.h>
#include <poll.h>
#include <pthread.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "server/base/writer.h"

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static struct {
    char bytes[1 << 20];
    size_t first, end;
    size_t dropped;
} backlog;

/* A pipe that polls as writable takes PIPE_BUF bytes without blocking. */
static void send_backlog(void) {
    struct pollfd error = {.fd = STDERR_FILENO, .events = POLLOUT};
    while (backlog.first < backlog.end && poll(&error, 1, 0) > 0) {
        size_t size = backlog.end - backlog.first;
        ssize_t sent =
            write(STDERR_FILENO, backlog.bytes + backlog.first, size < PIPE_BUF ? size : PIPE_BUF);
        if (sent <= 0) break;
        backlog.first += (size_t)sent;
    }
    if (backlog.first == backlog.end) backlog.first = backlog.end = 0;
}

void log_begin(buffer *line, log_level level, const char *event) {
    static const char *const levels[] = {"info", "warning", "error"};
    struct timespec now;
    struct tm date;
    char time[48];
    clock_gettime(CLOCK_REALTIME, &now);
    size_t length = strftime(time, sizeof time, "%Y-%m-%dT%H:%M:%S", gmtime_r(&now.tv_sec, &date));
    snprintf(time + length, sizeof time - length, ".%03ldZ", now.tv_nsec / 1000000);

    write_object(line, NULL);
    write_text(line, "time", time);
    write_text(line, "level", levels[level]);
    write_text(line, "event", event);
}

void log_end(buffer *line) {
    write_object_end(line);
    buffer_text(line, "\n");
    pthread_mutex_lock(&lock);
    if (line->failed || line->size > sizeof backlog.bytes - backlog.end) {
        backlog.dropped++;
    } else {
        memcpy(backlog.bytes + backlog.end, line->data, line->size);
        backlog.end += line->size;
    }
    send_backlog();
    pthread_mutex_unlock(&lock);
    buffer_free(line);
}

void log_message(log_level level, const char *event, const char *format, ...) {
    char message[1536];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);

    buffer line = {0};
    log_begin(&line, level, event);
    write_text(&line, "message", message);
    log_end(&line);
}

void log_flush(void) {
    pthread_mutex_lock(&lock);
    send_backlog();
    pthread_mutex_unlock(&lock);
}

size_t log_dropped_lines(void) {
    pthread_mutex_lock(&lock);
    size_t dropped = backlog.dropped;
    pthread_mutex_unlock(&lock);
    return dropped;
}
