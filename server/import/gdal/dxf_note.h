/* The annotation that dxf_prepare adds to an entity, as a group that GDAL passes on unread:
 * "rvgd CHORDS WIDTH BLOCK". */
#ifndef RVGD_IMPORT_DXF_NOTE_H
#define RVGD_IMPORT_DXF_NOTE_H

#include "server/import/vector/curves.h"

#define NOTE_GROUP "1000"
#define NOTE_MARK "rvgd "

/* The layer of a point that is added after the last entity. No CAD program allows such a name. */
#define LAST_ENTITY_LAYER "<end>"

typedef struct {
    chord_kind chords;
    double width; /* the largest of a polyline's */
} dxf_note;

#endif
