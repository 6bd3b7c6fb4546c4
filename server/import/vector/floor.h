/* Finds the floor among a drawing's features. CAD draws a floor, the face of a wall and a pillar
 * alike, as closed outlines, so those are told apart by what they enclose. */
#ifndef RVGD_IMPORT_FLOOR_H
#define RVGD_IMPORT_FLOOR_H

#include "server/import/vector/features.h"

/* With no boundary or margin option, takes a feature round all the others as the floor, if it is
 * an outline or calls itself a floor. Any other polygon may be a building seen from outside. */
bool floor_choose(feature_list *list);

/* A shape of a DXF that stands on a larger one of the floor becomes an obstacle, and an obstacle's
 * outline that runs round the floor becomes a wall. Warns of any other obstacle that covers the
 * floor. The features are valid. */
bool floor_sort_outlines(feature_list *list);

#endif
