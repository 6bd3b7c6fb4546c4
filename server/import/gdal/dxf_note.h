/* What dxf_prepare adds to a drawing, and comes back in GDAL's listing. No CAD program allows
 * layers with these names. */
#ifndef RVGD_IMPORT_DXF_NOTE_H
#define RVGD_IMPORT_DXF_NOTE_H

#include <stdbool.h>

/* A group that GDAL passes on unread: "rvgd CHORD_ERROR WIDTH", and for a face, a mark after that.
 */
#define NOTE_GROUP "1000"
#define NOTE_MARK "rvgd "
#define FACE_MARK "face"

/* In the units of the entity's block. */
typedef struct {
    double chord_error;
    double width; /* the largest of a polyline's */
    bool is_face; /* of a body, so that it is no outline which might be the floor's */
} dxf_note;

/* A ruler is a line through a block's origin and the ends of its three unit axes. GDAL places it
 * with the block, so it shows the scale of the notes that follow, however blocks are nested. */
#define RULER_LAYER "<ruler>"
#define RULER_POINTS 4

/* The layer of a point that is added after the last entity. */
#define LAST_ENTITY_LAYER "<end>"

#endif
