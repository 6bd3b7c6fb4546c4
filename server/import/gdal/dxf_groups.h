/* A DXF is a list of groups, each a line with a code and a line with a value. Code 0 starts a
 * record: a section, a table's entry or an entity. */
#ifndef RVGD_IMPORT_DXF_GROUPS_H
#define RVGD_IMPORT_DXF_GROUPS_H

#include "server/base/buffer.h"

/* A code's meaning depends on its record. */
enum {
    GROUP_RECORD = 0,
    GROUP_NAME = 2,
    GROUP_LAYER = 8,
    GROUP_VARIABLE = 9,
    GROUP_X = 10,
    GROUP_SECOND_X = 11, /* of a line's end, or of an ellipse's major axis */
    GROUP_THIRD_X = 12,
    GROUP_FOURTH_X = 13,
    GROUP_Y = 20,
    GROUP_Z = 30,
    GROUP_THICKNESS = 39,
    GROUP_ANGLE = 50,     /* in degrees: where an arc starts, or how an insert is turned */
    GROUP_LAST_REAL = 59, /* those from GROUP_X up to here are real numbers */
    GROUP_INVISIBLE = 60,
    GROUP_PAPER_SPACE = 67,
    GROUP_FLAGS = 70,
    GROUP_NORMAL_X = 210,
    GROUP_COMMENT = 999, /* the codes above it are other programs' data */
    /* Polylines */
    GROUP_ELEVATION = 38,
    GROUP_START_WIDTH = 40,
    GROUP_END_WIDTH = 41,
    GROUP_BULGE = 42,
    GROUP_WIDTH = 43,
    GROUP_VERTEX_COUNT = 90,
    /* Arcs and ellipses */
    GROUP_RADIUS = 40,
    GROUP_RATIO = 40,
    GROUP_START_PARAMETER = 41,
    GROUP_END_PARAMETER = 42,
    GROUP_END_ANGLE = 51,
    /* Splines */
    GROUP_FIT_X = 11,
    GROUP_START_TANGENT_X = 12,
    GROUP_END_TANGENT_X = 13,
    GROUP_KNOT = 40,
    GROUP_WEIGHT = 41,
    GROUP_DEGREE = 71,
    GROUP_HELIX_VERSION = 90, /* follows a helix's spline */
    /* Inserts */
    GROUP_X_SCALE = 41,
    GROUP_Z_SCALE = 43,
    GROUP_COLUMN_SPACING = 44,
    GROUP_ATTRIBUTES_FOLLOW = 66,
    GROUP_COLUMN_COUNT = 70,
    GROUP_ROW_COUNT = 71,
    /* Meshes */
    GROUP_MESH_ROWS = 71, /* each count of rows is followed by that of columns */
    GROUP_SMOOTH_ROWS = 73,
    GROUP_FACE_ITEM = 90,
    GROUP_FACE_LIST = 93,
    GROUP_EDGE_LIST = 94,
    /* Hatches */
    GROUP_OFFSET_X = 11, /* of an MPOLYGON, whose paths are measured from there */
    GROUP_EDGE_WEIGHT = 42,
    GROUP_EDGE_TYPE = 72, /* starts an edge */
    GROUP_ANTICLOCKWISE = 73,
    GROUP_EDGE_PERIODIC = 74,
    GROUP_HATCH_STYLE = 75,  /* follows the last path */
    GROUP_PATTERN_TYPE = 76, /* follows it in an MPOLYGON, which has no style */
    GROUP_PATH_COUNT = 91,
    GROUP_PATH_FLAGS = 92, /* starts a path */
    GROUP_EDGE_DEGREE = 94,
    GROUP_SEED_COUNT = 98,
};

/* Of a polyline. A spline has the first too. */
enum { CLOSED_FLAG = 1, SPATIAL_FLAG = 8, MESH_FLAG = 16, POLYFACE_FLAG = 64 };
enum { SPLINE_FRAME_FLAG = 16 }; /* of a vertex that only steers a fitted polyline or mesh */

typedef struct {
    long code;
    const char *value; /* not terminated */
    int size;
} group;

typedef struct {
    const char *at;
    size_t line;
    const char *end; /* NULL for that of the text */
} cursor;

/* A group, and those up to the next with its code: a record, a vertex, a path or an edge. */
typedef struct {
    group head;
    cursor members;
} run;

/* False at the end, or where a line is no group code; *in then stays at that line. */
bool next_group(cursor *in, group *next);

/* Finds the next run that starts with this code, and leaves *in at its end. */
bool next_run(cursor *in, long code, run *next);

/* The groups before the first with this code. */
cursor cut_at(cursor in, long code);

/* The first group with this code; its value is empty if there is none. */
group find_member(cursor in, long code);
double member_number(cursor in, long code, double fallback);

bool is_flag_set(double flags, int flag);
/* In the member GROUP_FLAGS. */
bool has_flag(cursor members, int flag);

/* Whether code is that of the x, y or z of the point whose x has x_code. */
bool is_coordinate_of(long code, long x_code);

/* Whether the value is one of the words, each of which is followed by a space. */
bool is_one_of(group item, const char *words);

bool is_number(group item);

/* 0 if the value is no number. */
double number_of(group item);

/* These leave out comments and other programs' data, which could pass for a note. */
void write_group(buffer *text, group item);
void write_groups(buffer *text, cursor in);
void write_run(buffer *text, run item);

#endif
