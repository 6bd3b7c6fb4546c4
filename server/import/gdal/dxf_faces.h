/* The bodies of a DXF that GDAL does not read. Each face becomes a closed line in space, which GDAL
 * places with its block, and which blocks the floor under it. */
#ifndef RVGD_IMPORT_DXF_FACES_H
#define RVGD_IMPORT_DXF_FACES_H

#include "server/import/gdal/dxf_output.h"

/* Of all faces in a drawing, in all copies of their blocks. An upright face becomes walls, with up
 * to four vertices for each corner, so these fit the default limit of an environment. A body for
 * whose corners there is no room is written as the box round it. */
#define MAX_FACE_CORNERS 100000

/* These return false if the entity is damaged, or the job has failed. */

/* A MESH: a list of vertices, and one of faces. */
bool dxf_write_mesh(entity_writer *out, cursor members);

/* A polygon mesh: an old polyline whose vertices are rows of equal length. */
bool dxf_write_grid(entity_writer *out, cursor members, cursor vertices);

/* An entity with a thickness reaches that far along its normal. If the normal leans, the sides of
 * its line cover more of the floor than the line does, as those of a lying pipe do. */
bool dxf_write_sides(entity_writer *out, const chain *line, cursor members, dxf_note note,
                     bool is_in_plane);

#endif
