/* Finds the image that a ROS map's YAML file names. */
#ifndef RVGD_IMPORT_LOCATE_H
#define RVGD_IMPORT_LOCATE_H

/* The path of a regular file, which the caller frees; or NULL. Where the name as written leads
 * nowhere, it warns and takes the file of that name beside the YAML, in any case. */
char *locate_image(const char *yaml_path, const char *name);

#endif
