/* Which features are obstacles, and which the boundary. */
#ifndef RVGD_IMPORT_ROLES_H
#define RVGD_IMPORT_ROLES_H

#include "server/import/vector/features.h"

/* Applies the select, exclude and boundary options. */
bool roles_assign(feature_list *list);

/* Whether the boundary option is a polygon of its own, and names no feature. */
bool roles_boundary_is_given(const import_job *job);

#endif
