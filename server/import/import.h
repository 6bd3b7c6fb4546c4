/* Turns a ROS occupancy map or a drawing into an environment. Any thread may call it. It opens no
 * file that the input names; for some drawings it runs GDAL, in a sandbox. */
#ifndef RVGD_IMPORT_H
#define RVGD_IMPORT_H

#include <jansson.h>
#include <stddef.h>

#include "core/rvg.h"

/* A file or an option: one part of a multipart body, or one flag of `rvgd import`. */
typedef struct {
    const char *name; /* "map", "image", "radius", ...; an unknown one is refused */
    const void *data; /* needs no terminator; may be NULL when size is 0 */
    size_t size;
} import_part;

typedef struct {
    const import_part *parts;
    size_t part_count;
    size_t max_vertices; /* in the environment; 0 for no limit */
    rvg_cancel cancel;
    bool wants_features; /* for a preview */
} import_request;

typedef enum {
    IMPORT_OK,
    IMPORT_BAD_REQUEST, /* a part is missing, unknown or repeated, or an option's value is bad */
    IMPORT_BAD_MAP,     /* a file or the footprint is not usable */
    IMPORT_TOO_LARGE,
    IMPORT_CANCELLED,
    IMPORT_NO_MEMORY,
} import_status;

typedef struct {
    const char *part; /* static: the part at fault, or NULL */
    char detail[640]; /* valid UTF-8; starts with the part's name, and may quote the input */
} import_error;

typedef struct {
    json_t *environment;     /* its "robots" is empty if no footprint or radius was given */
    json_t *warnings;        /* an array of strings */
    json_t *features;        /* of a drawing, if they were wanted and could be read; or NULL */
    size_t omitted_features; /* those that features had no room for */
    import_error error;
} import_result;

/* The caller frees *result, whatever the status. After a failure result->environment is NULL and
 * result->error is set. */
import_status import_map(const import_request *request, import_result *result);
void import_result_free(import_result *result);

/* The image that a ROS map's YAML names, for a caller that may open files, and frees the name.
 * NULL for any other file; import_map then says what is wrong with it. */
char *import_image_name(const import_part *file);

#endif
