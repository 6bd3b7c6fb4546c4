/* A file's format, told from its content: names and extensions are not to be trusted. */
#ifndef RVGD_IMPORT_FORMAT_H
#define RVGD_IMPORT_FORMAT_H

#include "server/import/job.h"

typedef enum { IMAGE_NONE, IMAGE_PNG, IMAGE_NETPBM } image_format;

image_format format_of_image(const import_part *file);

/* For a kind that people send by mistake, what it is, such as "a JPEG image"; or NULL. */
const char *format_foreign(const import_part *file);

/* FORMAT_GEOJSON stands for any JSON, and FORMAT_ROS for anything not recognised. */
map_format format_of_text(const char *text);

#endif
