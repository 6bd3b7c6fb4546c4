#include "server/import/cli/arguments.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "server/text/scan.h"

#define MAX_VERTEX_LIMIT 1000000000

bool complain(const char *format, ...) {
    va_list values;
    va_start(values, format);
    fputs("rvgd import: ", stderr);
    vfprintf(stderr, format, values);
    fputc('\n', stderr);
    va_end(values);
    return false;
}

void arguments_print_help(void) {
    puts("Usage: rvgd import MAP [--footprint TEXT | --radius R] [OPTION]... > NAME.json\n\n"
         "Prints the environment of a ROS map's YAML file, GeoJSON, WKT, CSV with WKT, DXF, a\n"
         "GeoPackage or a zipped shapefile. The last three need GDAL. MAP may be - for standard\n"
         "input. Each option is also a part of a multipart PUT.\n");
    for (part_id id = PART_MAP + 1; id < PART_COUNT; id++) {
        const part_description *part = &part_table[id];
        char flag[40];
        snprintf(flag, sizeof flag, "--%s %s", part->name, part->value_name);
        for (char *at = flag; (at = strchr(at, '_'));) *at = '-';
        printf("  %-23s %s\n", flag, part->help);
    }
    printf("  %-23s %s\n", "--max-vertices N", "as the daemon's flag; not a part");
}

static bool keep(import_arguments *arguments, part_id id, const char *value) {
    if (part_table[id].kind != KIND_FILE) {
        arguments->parts[arguments->part_count++] =
            (import_part){part_table[id].name, value, strlen(value)};
        return true;
    }
    if (arguments->paths[id])
        return complain("\"%s\" and \"%s\" cannot both be the %s; quote a name that has spaces",
                        arguments->paths[id], value, part_table[id].name);
    arguments->paths[id] = value;
    return true;
}

static bool keep_limit(import_arguments *arguments, const char *value) {
    double limit;
    if (!parse_number(value, &limit) || limit < 1 || limit > MAX_VERTEX_LIMIT)
        return complain("--max-vertices: \"%s\" is not a number from 1 to %d", value,
                        MAX_VERTEX_LIMIT);
    arguments->max_vertices = (size_t)limit;
    return true;
}

/* Reads --name=value or --name value, and leaves *at on the last word that it took. */
static bool read_flag(import_arguments *arguments, char ***at) {
    const char *flag = **at;
    if (strcmp(flag, "--no-reverse") == 0) return keep(arguments, PART_REVERSE, "false");
    char name[32];
    int length = (int)strcspn(flag, "=");
    snprintf(name, sizeof name, "%.*s", length - 2, flag + 2);
    part_id id = flag[1] == '-' ? part_find(name) : PART_NONE;
    if (id == PART_NONE && strcmp(name, "max-vertices") != 0)
        return complain("unknown option %.*s; --help lists them", length, flag);
    bool is_switch = id != PART_NONE && part_table[id].kind == KIND_SWITCH;
    const char *value = flag[length] ? flag + length + 1 : is_switch ? "true" : *++*at;
    if (!value || !*value) return complain("--%s needs a value", name);
    return id == PART_NONE ? keep_limit(arguments, value) : keep(arguments, id, value);
}

bool arguments_parse(int argc, char **argv, import_arguments *arguments) {
    bool flags_ended = false;
    for (char **at = argv + 1; at < argv + argc; at++) {
        bool is_flag = !flags_ended && (*at)[0] == '-' && (*at)[1];
        if (is_flag && (strcmp(*at, "--help") == 0 || strcmp(*at, "-h") == 0)) {
            arguments->wants_help = true;
            return true;
        }
        if (is_flag && strcmp(*at, "--") == 0)
            flags_ended = true;
        else if (!(is_flag ? read_flag(arguments, &at) : keep(arguments, PART_MAP, *at)))
            return false;
    }
    return arguments->paths[PART_MAP] ||
           complain("no map is given: rvgd import MAP --radius R > NAME.json; see --help");
}
