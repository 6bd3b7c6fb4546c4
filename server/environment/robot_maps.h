/* Gives each robot of an environment its map and its zones. */
#ifndef RVGD_ROBOT_MAPS_H
#define RVGD_ROBOT_MAPS_H

#include "server/environment/environment.h"

/* env has its floor and its robots, which were read from root. Maps are taken from previous, which
 * may be NULL, where they are the same. False after setting the problem;
 * environment_release frees what was made. */
bool robot_maps_make(const field *root, environment *env, const environment *previous,
                     rvg_cancel cancel);

#endif
