/* Which features are obstacles, and which the boundary. */
#ifndef RVGD_IMPORT_ROLES_H
#define RVGD_IMPORT_ROLES_H

#include "server/import/vector/features.h"

/* Applies the select, exclude and boundary options. A boundary that is given as points joins the
 * features, so that it is projected with them. */
bool roles_assign(feature_list *list);

#endif
