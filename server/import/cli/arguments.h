/* The command line of `rvgd import`. */
#ifndef RVGD_IMPORT_ARGUMENTS_H
#define RVGD_IMPORT_ARGUMENTS_H

#include "server/import/import.h"
#include "server/import/parts.h"

typedef struct {
    const char *paths[PART_COUNT]; /* of the files, or NULL */
    import_part *parts;            /* the options; the caller makes room for argc of them */
    size_t part_count;
    size_t max_vertices;
    bool wants_help;
} import_arguments;

/* Says on standard error what is wrong. */
bool arguments_parse(int argc, char **argv, import_arguments *arguments);
void arguments_print_help(void);

/* Writes a line to standard error, and returns false. */
__attribute__((format(printf, 1, 2))) bool complain(const char *format, ...);

#endif
