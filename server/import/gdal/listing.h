/* The text in which ogrinfo lists layers and features. */
#ifndef RVGD_IMPORT_LISTING_H
#define RVGD_IMPORT_LISTING_H

#include "server/import/vector/features.h"

typedef struct listing listing;

/* A listing's reader. Starts zeroed but for the first three, and may read several listings. */
struct listing {
    feature_list *list;
    /* Adds a feature to the list. fields has its attributes, and its layer's name as "Layer". */
    bool (*add)(listing *in, const char *wkt, json_t *fields);
    void *context;
    char system[128]; /* the name of the features' coordinate system, once one has had any */
};

/* Also sets the list's coordinate system and unit. Overwrites text. */
bool listing_read(listing *in, char *text);

#endif
