/* A file's format, told from its content: names and extensions are not to be trusted. */
#ifndef RVGD_IMPORT_FORMAT_H
#define RVGD_IMPORT_FORMAT_H

#include "server/import/job.h"

typedef enum { IMAGE_NONE, IMAGE_PNG, IMAGE_NETPBM, IMAGE_BMP, IMAGE_JPEG } image_format;

image_format format_of_image(const import_part *file);

/* One of FORMAT_GDAL, whose files need not be Unicode text; or 0. */
map_format format_of_bytes(const import_part *file);

/* FORMAT_GEOJSON stands for any JSON, and FORMAT_ROS for anything not recognised. */
map_format format_of_text(const char *text);

/* Blanks a Markdown code fence round the text, so that lines keep their numbers. */
void format_remove_fence(char *text);

/* For a file that people send by mistake, what it is, such as "a GIF image"; or NULL. The first
 * goes by a file's first bytes, the second by the top-level keys of its JSON or YAML. */
const char *format_foreign(const import_part *file);
const char *format_foreign_keys(const json_t *root);

#endif
