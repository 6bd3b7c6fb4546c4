#include "server/import/parts.h"

const part_description part_table[PART_COUNT] = {
#define PART_DESCRIPTION(id, ...) {__VA_ARGS__},
    IMPORT_PART_TABLE(PART_DESCRIPTION)
#undef PART_DESCRIPTION
};

static bool same_name(const char *given, const char *known) {
    for (; *known; given++, known++)
        if (*given != *known && !(*given == '-' && *known == '_')) return false;
    return !*given;
}

part_id part_find(const char *name) {
    part_id id = 0;
    while (id < PART_COUNT && !same_name(name, part_table[id].name)) id++;
    return id;
}
