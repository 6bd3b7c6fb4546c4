/* A DXF is a list of groups, each a line with a code and a line with a value. Code 0 starts a
 * record: a section, a table's entry or an entity. */
#ifndef RVGD_IMPORT_DXF_GROUPS_H
#define RVGD_IMPORT_DXF_GROUPS_H

#include "server/base/buffer.h"

enum {
    GROUP_RECORD = 0,
    GROUP_NAME = 2,
    GROUP_VARIABLE = 9,
    GROUP_X = 10,
    GROUP_Y = 20,
    GROUP_START_WIDTH = 40,
    GROUP_END_WIDTH = 41,
    GROUP_X_SCALE = 41,
    GROUP_BULGE = 42,
    GROUP_Y_SCALE = 42,
    GROUP_WIDTH = 43,
    GROUP_FLAGS = 70,
    GROUP_CONTROL_POINTS = 73,
    GROUP_HATCH_STYLE = 75, /* follows a hatch's last path */
    GROUP_VERTEX_COUNT = 90,
    GROUP_PATH_FLAGS = 92, /* starts a path of a hatch */
    GROUP_PATH_SIZE = 93,
    GROUP_COMMENT = 999, /* the codes above it are other programs' data */
};

typedef struct {
    long code;
    const char *value; /* not terminated */
    int size;
} group;

typedef struct {
    const char *at;
    size_t line;
} cursor;

/* False at the end, or where a line is no group code; *in then stays at that line. */
bool next_group(cursor *in, group *next);

/* The present record's first further group with this code; its value is empty if there is none. */
group find_member(cursor in, long code);

/* Whether the value is one of the words, each of which is followed by a space. */
bool is_one_of(group item, const char *words);

/* 0 if the value is no number. */
double number_of(group item);

void write_group(buffer *text, group item);

/* Copies a DXF, with some of its polylines' arcs split in two. GDAL 3.6 may end an arc of over half
 * a circle in the wrong place; and it makes one chord of a very slight arc, which is then not seen
 * to be a curve. */
void dxf_split_arcs(const char *text, buffer *copy);

#endif
