/* Typed reading of a JSON tree. A field knows where it lies, so that a refusal can point at it. */
#ifndef RVGD_FIELD_H
#define RVGD_FIELD_H

#include <jansson.h>

#include "server/base/arena.h"
#include "server/base/limits.h"
#include "server/base/problem.h"
#include "server/input/warnings.h"

/* What all the fields of one document share. */
typedef struct {
    const limits *allowed;
    arena *memory; /* takes all that is read, so that the tree can go */
    problem *why;
    problem_code invalid; /* the code for a value that is wrong */
    warning_list *warnings;
    size_t vertices; /* read so far */
} reader;

typedef struct field {
    reader *source;
    json_t *value;              /* NULL for a member that is missing or null */
    const struct field *parent; /* NULL for the root */
    const char *key;            /* NULL for an item of an array */
    size_t index;
} field;

/* These keep a pointer to their parent. */
field field_member(const field *object, const char *key);
field field_item(const field *array, size_t index);

/* Sets the reader's problem. The message follows the field's name: "must be a number". With a
 * limit, which is a flag, the code is limit_exceeded. */
__attribute__((format(printf, 3, 4))) void field_blame(const field *at, const char *limit,
                                                       const char *format, ...);
#define field_refuse(at, ...) (field_blame(at, NULL, __VA_ARGS__), false)
#define field_exceeds(at, limit, ...) (field_blame(at, limit, __VA_ARGS__), false)

/* Adds a warning, whose message follows the field's name too. */
__attribute__((format(printf, 2, 3))) void field_warn(const field *at, const char *format, ...);

/* Every call below is false after setting the problem, and refuses a missing field. */

/* Refuses a field that is not what wanted says: "a number". */
bool field_expect(const field *at, bool is_right, const char *wanted);

/* An object with no members but those in known and also_known. Each list ends in NULL; the second
 * may be NULL. */
bool read_object(const field *at, const char *const *known, const char *const *also_known);

/* An array of at most `most` items, which limit sets if it is not NULL. Returns zeroed room for
 * them, or NULL. */
void *read_array(const field *at, size_t most, const char *limit, size_t item_size, size_t *count);
bool read_number(const field *at, double low, double high, double *number);
bool read_whole(const field *at, double low, double high, double *number);
/* A length, speed or factor that is divided by: from 1 / most to most. */
bool read_magnitude(const field *at, double most, double *number);
bool read_bool(const field *at, bool *truth);
bool read_text(const field *at, const char **text);

/* One of the strings in choices, which ends in NULL. Gives its index. */
bool read_choice(const field *at, const char *const *choices, int *chosen);

/* As arena_array and arena_text, on the reader's memory; NULL after setting the problem. */
void *field_allocate(const field *at, size_t count, size_t size);
const char *field_copy_key(const field *at);

#endif
