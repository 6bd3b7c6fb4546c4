/* The annotation that dxf_prepare adds to an entity, as a group that GDAL passes on unread:
 * "rvgd CURVES WIDTH BULGE BLOCK". */
#ifndef RVGD_IMPORT_DXF_NOTE_H
#define RVGD_IMPORT_DXF_NOTE_H

#define NOTE_GROUP "1000"
#define NOTE_MARK "rvgd "

/* The layer of a point that is added after the last entity. No CAD program allows such a name. */
#define LAST_ENTITY_LAYER "<end>"

typedef enum { CURVES_NONE, CURVES_SOME, CURVES_ONLY } curve_share;

typedef struct {
    curve_share curves;
    double width; /* the largest of a polyline's */
    /* The largest of an arc that GDAL draws as one chord, which is then not seen to be a curve. A
     * bulge is the arc's height over half its chord. */
    double shallow_bulge;
} dxf_note;

#endif
