/* Reads what ogrinfo prints, which looks like this:
 *
 *   Layer name: walls
 *   Layer SRS WKT:
 *   PROJCS["NAD83 / New York Long Island (ftUS)",
 *       UNIT["US survey foot",0.3048006, ...
 *   OGRFeature(walls):1
 *     kind (String) = rack
 *     POLYGON ((...))
 *
 * A text may run over several lines, and so look like any of this. But a feature's geometry is its
 * last line, so a text can never take a geometry's place. */
#include "server/import/gdal/listing.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "server/import/vector/projection.h"
#include "server/import/vector/wkt.h"
#include "server/text/scan.h"

typedef struct {
    const char *name;
    const char *system; /* NULL if it has none */
    long epsg;
    double metres_per_unit;
    json_t *fields;       /* of the feature being read; NULL before the first */
    const char *geometry; /* its WKT, or NULL */
} layer;

/* What follows prefix in line; NULL if line starts otherwise. */
static char *after(char *line, const char *prefix) {
    return strncmp(line, prefix, strlen(prefix)) == 0 ? line + strlen(prefix) : NULL;
}

/* Only the outermost level of the system's WKT, which is indented by four spaces. */
static void read_system_line(layer *current, char *line) {
    char *geographic = after(line, "GEOGCS[\""), *unit = after(line, "    UNIT[\"");
    char *name = geographic ? geographic : after(line, "PROJCS[\"");
    if (!name) name = after(line, "LOCAL_CS[\"");
    if (name && !after(name, "Undefined")) { /* which is how a GeoPackage says that it has none */
        name[strcspn(name, "\"")] = '\0';
        current->system = name;
        if (geographic) current->epsg = EPSG_DEGREES;
        if (strcasestr(name, "Pseudo-Mercator") || strcasestr(name, "Web_Mercator") ||
            strstr(name, "Google"))
            current->epsg = EPSG_WEB_MERCATOR;
    }
    const char *number = unit ? strstr(unit, "\",") : NULL;
    if (!number || !current->system || current->epsg) return;
    number += strlen("\",");
    double size;
    if (scan_number(&number, &size) && size > 0 && size <= RVG_MAX_COORDINATE)
        current->metres_per_unit = size;
}

static bool adopt_system(listing *in, const layer *current) {
    if (!current->system) return true;
    if (*in->system && strncmp(in->system, current->system, sizeof in->system - 1) != 0)
        return job_fail(in->list->job, IMPORT_BAD_MAP, PART_MAP,
                        "layer \"%.60s\" is in \"%.100s\", and another in \"%s\"; save all in one "
                        "coordinate system",
                        current->name, current->system, in->system);
    snprintf(in->system, sizeof in->system, "%s", current->system);
    in->list->epsg = current->epsg;
    in->list->metres_per_unit = current->metres_per_unit;
    return true;
}

static bool end_feature(listing *in, layer *current) {
    bool added = !current->geometry ||
                 (adopt_system(in, current) && in->add(in, current->geometry, current->fields));
    json_decref(current->fields);
    current->fields = NULL;
    current->geometry = NULL;
    return added && job_continues(in->list->job);
}

static json_t *field_value(const char *type, const char *text) {
    double number;
    if (strcmp(text, "(null)") == 0) return json_null();
    bool is_number = (strncmp(type, "Integer", 7) == 0 || strncmp(type, "Real", 4) == 0) &&
                     parse_number(text, &number);
    if (!is_number) return json_string(text);
    return strstr(type, "Boolean") ? json_boolean(number != 0) : json_real(number);
}

/* "name (Type) = value", where the name may have brackets of its own. */
static bool read_field(import_job *job, json_t *fields, char *line) {
    char *value = strstr(line, ") = "), *type = NULL;
    if (!value) return true;
    *value = '\0';
    for (char *at = line; (at = strstr(at, " (")); at++) type = at;
    if (!type) return true;
    *type = '\0';
    return job_set(job, fields, line, field_value(type + strlen(" ("), value + strlen(") = ")));
}

static bool read_line(listing *in, layer *current, char *line) {
    import_job *job = in->list->job;
    char *name = after(line, "Layer name: "), *member = after(line, "  ");
    if (member && current->fields && wkt_starts(member) && !strchr(member, '=')) {
        current->geometry = member;
        return true;
    }
    make_printable(line);
    if (name) {
        if (!end_feature(in, current)) return false;
        *current = (layer){.name = name};
    } else if (after(line, "OGRFeature(")) {
        if (!end_feature(in, current)) return false;
        current->fields = json_pack("{ss}", "Layer", current->name);
        return job_allocated(job, current->fields);
    } else if (!current->fields) {
        read_system_line(current, line);
    }
    return !member || !current->fields || read_field(job, current->fields, member);
}

bool listing_read(listing *in, char *text) {
    layer current = {.name = ""};
    bool read = true;
    for (char *line; read && (line = strsep(&text, "\n"));) read = read_line(in, &current, line);
    read = read && end_feature(in, &current);
    json_decref(current.fields);
    return read;
}
