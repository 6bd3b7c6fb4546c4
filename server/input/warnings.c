#include "server/input/warnings.h"

#include <stdarg.h>
#include <stdio.h>

void warnings_add(warning_list *warnings, arena *memory, const char *format, ...) {
    if (warnings->count == MOST_INPUT_WARNINGS) return;
    char text[768] = "there are more warnings";
    if (warnings->count + 1 < MOST_INPUT_WARNINGS) {
        va_list arguments;
        va_start(arguments, format);
        vsnprintf(text, sizeof text, format, arguments);
        va_end(arguments);
    }
    const char *copy = arena_text(memory, text);
    if (copy) warnings->items[warnings->count++] = copy;
}
