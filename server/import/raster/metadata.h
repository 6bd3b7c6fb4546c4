/* The YAML file of a ROS map_server map. */
#ifndef RVGD_IMPORT_METADATA_H
#define RVGD_IMPORT_METADATA_H

#include "server/import/job.h"

typedef enum { MODE_TRINARY, MODE_SCALE, MODE_RAW } ros_mode;

typedef struct {
    double resolution; /* metres per pixel */
    rvg_pose origin;   /* of the image's lower left corner */
    double scale;      /* map units per metre of the file */
    double free_thresh, occupied_thresh;
    bool negate;
    ros_mode mode;
    int width, height; /* in pixels; 0 until the image is read */
} ros_metadata;

bool metadata_read(import_job *job, part_id part, const char *text, ros_metadata *metadata);

/* The value of `image`, which the caller frees; or NULL. */
char *metadata_image_name(import_job *job, const char *text);

#endif
