/* A drawing's features as a person needs to see them, to choose the floor and the obstacles. */
#ifndef RVGD_IMPORT_PREVIEW_H
#define RVGD_IMPORT_PREVIEW_H

#include "server/import/vector/features.h"

/* Sets the result's features and omitted_features. The import may have failed already. */
bool preview_write(feature_list *list);

#endif
