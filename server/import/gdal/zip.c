#include "server/import/gdal/zip.h"

#include <string.h>
#include <strings.h>

/* An entry of the archive's central directory: its mark, and where its name lies, in bytes. */
#define ENTRY_MARK "PK\x01\x02"
enum { AT_NAME_SIZE = 28, AT_NAME = 46 };
/* Each takes a run of GDAL. */
#define MAX_FOLDERS 8

/* Where macOS keeps each file's attributes, under the file's own extension. */
#define MACOS_FOLDER "__MACOSX/"

static bool is_shapefile(const char *name, size_t size) {
    return size > strlen(".shp") &&
           strncasecmp(name + size - strlen(".shp"), ".shp", strlen(".shp")) == 0 &&
           !memmem(name, size, MACOS_FOLDER, strlen(MACOS_FOLDER));
}

/* The folder becomes part of a path of GDAL's, which must stay within the archive. */
static bool add_folder(import_job *job, json_t *folders, const char *name, size_t size) {
    while (size > 0 && name[size - 1] != '/' && name[size - 1] != '\\') size--;
    if (memmem(name, size, "..", 2) || memchr(name, '\0', size) || (size && *name == '/'))
        return job_fail(job, IMPORT_BAD_MAP, PART_MAP, "a path in the ZIP archive leads out of it");
    if (!job_allocated(job, !json_object_setn_new_nocheck(folders, name, size, json_true())))
        return false;
    return json_object_size(folders) <= MAX_FOLDERS ||
           job_fail(job, IMPORT_TOO_LARGE, PART_MAP,
                    "the ZIP archive has shapefiles in over %d folders", MAX_FOLDERS);
}

static bool add_folders(import_job *job, const import_part *archive, json_t *folders) {
    const char *at = archive->data, *end = at + archive->size;
    while ((at = memmem(at, end - at, ENTRY_MARK, strlen(ENTRY_MARK))) && end - at > AT_NAME) {
        size_t size = (unsigned char)at[AT_NAME_SIZE] | (unsigned char)at[AT_NAME_SIZE + 1] << 8;
        const char *name = at + AT_NAME;
        at += strlen(ENTRY_MARK);
        if (size > (size_t)(end - name) || !is_shapefile(name, size)) continue;
        if (!add_folder(job, folders, name, size)) return false;
        at = name + size;
    }
    return json_object_size(folders) || job_fail(job, IMPORT_BAD_MAP, PART_MAP,
                                                 "this is a ZIP archive with no shapefile in it, "
                                                 "or is cut short; unpack any other map first");
}

json_t *zip_shapefile_folders(import_job *job, const import_part *archive) {
    json_t *folders = json_object();
    if (job_allocated(job, folders) && add_folders(job, archive, folders)) return folders;
    json_decref(folders);
    return NULL;
}
