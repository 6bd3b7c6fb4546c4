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
    FORMAT_CSV = 8,
    FORMAT_DXF = 16,
    FORMAT_GEOPACKAGE = 32,
    FORMAT_SHAPEFILES = 64, /* in a ZIP archive */
    FORMAT_ENVIRONMENT = 128,
    FORMAT_MASK = 256, /* a keep-out or speed mask, which any map may have */
    FORMAT_GDAL = FORMAT_DXF | FORMAT_GEOPACKAGE | FORMAT_SHAPEFILES,
    FORMAT_VECTOR = FORMAT_GEOJSON | FORMAT_WKT | FORMAT_CSV | FORMAT_GDAL,
    FORMAT_ANY = FORMAT_ROS | FORMAT_VECTOR | FORMAT_ENVIRONMENT,
} map_format;

/* For messages. */
#define MAP_FORMATS "a ROS map's YAML, GeoJSON or WKT, CSV, DXF, GeoPackage or a zipped shapefile"

/* Identifier, name, kind, the formats that use it, its value's name and its line of help. */
#define IMPORT_PART_TABLE(X)                                                                       \
    X(PART_MAP, "map", KIND_FILE, FORMAT_ANY, "FILE", "the same as MAP")                           \
    X(PART_FOOTPRINT, "footprint", KIND_VALUE, FORMAT_ANY, "TEXT",                                 \
      "the robot, as in Nav2: '[[0.3,0.2],[-0.3,0.2],...]'")                                       \
    X(PART_RADIUS, "radius", KIND_VALUE, FORMAT_ANY, "R", "a round robot")                         \
    X(PART_ROBOT_FILE, "robot_file", KIND_FILE, FORMAT_ANY, "FILE",                                \
      "the robot, from Nav2 parameters or a VDA 5050 factsheet")                                   \
    X(PART_DRIVE, "drive", KIND_VALUE, FORMAT_ANY, "TYPE",                                         \
      "holonomic (default), differential or steered")                                              \
    X(PART_TURNING_RADIUS, "turning_radius", KIND_VALUE, FORMAT_ANY, "R",                          \
      "of a steered robot, at the middle of its fixed axle")                                       \
    X(PART_REVERSE, "reverse", KIND_VALUE, FORMAT_ANY, "BOOL",                                     \
      "whether it can drive backward; --no-reverse says false")                                    \
    X(PART_SPEED, "speed", KIND_VALUE, FORMAT_ANY, "V", "the robot's top speed, per second")       \
    X(PART_TURN_RATE, "turn_rate", KIND_VALUE, FORMAT_ANY, "W",                                    \
      "its top rate of turn, in radians per second")                                               \
    X(PART_ROBOT, "robot", KIND_VALUE, FORMAT_ANY, "NAME", "the robot's name (default: robot)")    \
    X(PART_IMAGE, "image", KIND_FILE, FORMAT_ROS, "FILE",                                          \
      "a ROS map's image (default: the one that MAP names)")                                       \
    X(PART_KEEPOUT, "keepout", KIND_FILE, FORMAT_ANY, "FILE",                                      \
      "a keep-out mask: its YAML, or an image on the map's grid")                                  \
    X(PART_KEEPOUT_IMAGE, "keepout_image", KIND_FILE, FORMAT_ANY, "FILE",                          \
      "the mask's image (default: the one that its YAML names)")                                   \
    X(PART_SPEED_MASK, "speed_mask", KIND_FILE, FORMAT_ANY, "FILE",                                \
      "a Nav2 speed mask, given as a keep-out mask is")                                            \
    X(PART_SPEED_MASK_IMAGE, "speed_mask_image", KIND_FILE, FORMAT_ANY, "FILE",                    \
      "its image (default: the one that its YAML names)")                                          \
    X(PART_SPEED_FILTER, "speed_filter", KIND_VALUE, FORMAT_MASK, "T,B,M",                         \
      "its type, base and multiplier (default: 1,100,-1)")                                         \
    X(PART_ZONES, "zones", KIND_FILE, FORMAT_ANY, "FILE", "a VDA 5050 zone set")                   \
    X(PART_SCALE, "scale", KIND_VALUE, FORMAT_ROS | FORMAT_VECTOR, "S",                            \
      "map units per unit of the file: 0.001 for millimetres")                                     \
    X(PART_DESPECKLE, "despeckle", KIND_VALUE, FORMAT_ROS, "N",                                    \
      "drop blocked specks of at most N pixels")                                                   \
    X(PART_UNKNOWN, "unknown", KIND_VALUE, FORMAT_ROS, "WHAT",                                     \
      "unknown pixels are 'blocked' (default) or 'free'")                                          \
    X(PART_TOLERANCE, "tolerance", KIND_VALUE, FORMAT_ROS | FORMAT_MASK | FORMAT_VECTOR, "D",      \
      "how far outlines may grow (default: a pixel; curves 0.01)")                                 \
    X(PART_SELECT, "select", KIND_FILTER, FORMAT_VECTOR, "KEY=A,B",                                \
      "only such features are obstacles; & joins conditions")                                      \
    X(PART_EXCLUDE, "exclude", KIND_FILTER, FORMAT_VECTOR, "KEY=A,B",                              \
      "features with such a property are not obstacles")                                           \
    X(PART_BOUNDARY, "boundary", KIND_VALUE, FORMAT_VECTOR, "WHICH",                               \
      "the floor: KEY=VALUE, features' numbers or '[[x,y],...]'")                                  \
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
