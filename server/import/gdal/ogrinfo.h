/* GDAL's ogrinfo, which is optional, and is looked for on PATH. Unlike ogr2ogr, one run of it gives
 * every layer with its name, its coordinate system, and its curves as curves. */
#ifndef RVGD_IMPORT_OGRINFO_H
#define RVGD_IMPORT_OGRINFO_H

#include "server/import/gdal/sandbox.h"

typedef struct {
    const char *driver;  /* the only one that may open the source */
    const char *source;  /* SANDBOX_INPUT, perhaps under one of GDAL's virtual file systems */
    const char *setting; /* a further "NAME=VALUE" of GDAL's configuration, or NULL */
    const void *bytes;
    size_t size;
} ogrinfo_request;

/* Lists all features. One run at a time in a process, which bounds their memory; the others wait.
 * The caller frees the outcome's buffers, even on failure. */
bool ogrinfo_list(import_job *job, const ogrinfo_request *request, sandbox_outcome *outcome);

#endif
