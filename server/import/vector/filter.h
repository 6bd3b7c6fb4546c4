/* The text of the select, exclude and boundary options. Each line is a filter of its own: either
 * features' numbers, "3,7", or conditions that must all hold, "kind=wall,rack&level=2". */
#ifndef RVGD_IMPORT_FILTER_H
#define RVGD_IMPORT_FILTER_H

#include "server/import/vector/features.h"

/* Sets matched[i] for each feature that any line matches. It is an error if there is none, except
 * for an exclude. */
bool filter_match(feature_list *list, part_id part, const char *lines, bool *matched);

#endif
