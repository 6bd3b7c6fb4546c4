#include "server/api/deadline.h"

#include <stdlib.h>
#include <string.h>

#define SPACE " \t\r\n"

typedef struct {
    char text[2 * NAME_SIZE];
} excerpt;

/* The start of a member's value, without its quotes; empty if there is none. key has its quotes:
 * inside a JSON string the second would be escaped. */
static excerpt peek(const buffer *body, const char *key) {
    excerpt rest = {""}, value = {""};
    for (size_t at = 0; at < body->size;) {
        const char *found = memmem(body->data + at, body->size - at, key, strlen(key));
        if (!found) break;
        at = (size_t)(found - body->data) + strlen(key);
        size_t size = body->size - at < sizeof rest.text ? body->size - at : sizeof rest.text - 1;
        memcpy(rest.text, body->data + at, size);
        rest.text[size] = '\0';
        const char *colon = rest.text + strspn(rest.text, SPACE);
        if (*colon != ':') continue;
        const char *begin = colon + 1 + strspn(colon + 1, SPACE "\"");
        memcpy(value.text, begin, strcspn(begin, "\""));
        break;
    }
    return value;
}

double deadline_guess(registry *envs, const http_exchange *exchange) {
    const buffer *body = &exchange->body;
    double ms = 0;
    /* Where the URL names the environment, a timeout_ms in the body is a robot's default. */
    if (!exchange->subject[0]) {
        ms = strtod(peek(body, "\"timeout_ms\"").text, NULL);
        if (!(ms > 0))
            ms = registry_timeout_ms(envs, peek(body, "\"environment\"").text,
                                     peek(body, "\"robot\"").text);
    }
    return exchange->arrived_ms + (ms > 0 ? ms : STANDARD_TIMEOUT_MS);
}
