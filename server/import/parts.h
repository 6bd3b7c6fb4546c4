/* The parts of a request, which are also the flags of `rvgd import`. */
#ifndef RVGD_IMPORT_PARTS_H
#define RVGD_IMPORT_PARTS_H

#include <stdbool.h>

typedef enum {
    KIND_FILE,
    KIND_VALUE,
    KIND_FILTER, /* may be given many times */
    KIND_SWITCH,
} part_kind;

typedef enum {
    FORMAT_ROS = 1,
    FORMAT_GEOJSON = 2,
    FORMAT_WKT = 4,
    FORMAT_ENVIRONMENT = 8,
    FORMAT_VECTOR = FORMAT_GEOJSON | FORMAT_WKT,
    FORMAT_ANY = FORMAT_ROS | FORMAT_VECTOR | FORMAT_ENVIRONMENT,
    FORMAT_MASK = 16, /* a keep-out mask, which any map may have */
} map_format;

/* Identifier, name, kind, the formats that use it, its value's name and its line of help. */
#define IMPORT_PART_TABLE(X)                                                                       \
    X(PART_MAP, "map", KIND_FILE, FORMAT_ANY, "FILE", "the same as MAP")                           \
    X(PART_FOOTPRINT, "footprint", KIND_VALUE, FORMAT_ANY, "TEXT",                                 \
      "the robot, as in Nav2: '[[0.3,0.2],[-0.3,0.2],...]'")                                       \
    X(PART_RADIUS, "radius", KIND_VALUE, FORMAT_ANY, "R", "a round robot")                         \
    X(PART_ROBOT, "robot", KIND_VALUE, FORMAT_ANY, "NAME", "the robot's name (default: robot)")    \
    X(PART_IMAGE, "image", KIND_FILE, FORMAT_ROS, "FILE",                                          \
      "a ROS map's image (default: the one that MAP names)")                                       \
    X(PART_KEEPOUT, "keepout", KIND_FILE, FORMAT_ANY, "FILE",                                      \
      "a keep-out mask: its YAML, or an image on the map's grid")                                  \
    X(PART_KEEPOUT_IMAGE, "keepout_image", KIND_FILE, FORMAT_ANY, "FILE",                          \
      "the mask's image (default: the one that its YAML names)")                                   \
    X(PART_UNKNOWN, "unknown", KIND_VALUE, FORMAT_ROS | FORMAT_MASK, "WHAT",                       \
      "unknown pixels are 'blocked' (default) or 'free'")                                          \
    X(PART_TOLERANCE, "tolerance", KIND_VALUE, FORMAT_ROS | FORMAT_MASK, "D",                      \
      "how far outlines may move outward (default: one pixel)")                                    \
    X(PART_SELECT, "select", KIND_FILTER, FORMAT_VECTOR, "KEY=A,B",                                \
      "only features with such a property are obstacles")                                          \
    X(PART_EXCLUDE, "exclude", KIND_FILTER, FORMAT_VECTOR, "KEY=A,B",                              \
      "features with such a property are not obstacles")                                           \
    X(PART_BOUNDARY, "boundary", KIND_VALUE, FORMAT_VECTOR, "WHICH",                               \
      "KEY=VALUE, a feature's number from 1, or '[[x,y],...]'")                                    \
    X(PART_MARGIN, "margin", KIND_VALUE, FORMAT_VECTOR, "D",                                       \
      "with no boundary, the room round the features")                                             \
    X(PART_LINE_WIDTH, "line_width", KIND_VALUE, FORMAT_VECTOR, "D",                               \
      "the thickness of walls drawn as lines (default: 0.01)")                                     \
    X(PART_PROJECT, "project", KIND_SWITCH, FORMAT_VECTOR, "",                                     \
      "project longitude and latitude to local metres")                                            \
    X(PART_ORIGIN, "origin", KIND_VALUE, FORMAT_VECTOR, "LON,LAT",                                 \
      "project about this point (default: the map's centre)")                                      \
    X(PART_PLANAR, "planar", KIND_SWITCH, FORMAT_VECTOR, "",                                       \
      "the coordinates are lengths, though they look like degrees")

typedef enum {
#define PART_IDENTIFIER(id, ...) id,
    IMPORT_PART_TABLE(PART_IDENTIFIER)
#undef PART_IDENTIFIER
        PART_COUNT,
    PART_NONE = PART_COUNT,
} part_id;

typedef struct {
    const char *name;
    part_kind kind;
    unsigned formats;
    const char *value_name, *help;
} part_description;

extern const part_description part_table[PART_COUNT];

/* PART_NONE if there is none. A hyphen may stand for an underscore. */
part_id part_find(const char *name);

#endif
