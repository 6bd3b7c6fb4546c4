#include "server/import/gdal/gdal.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "server/import/gdal/confine.h"
#include "server/import/gdal/dxf.h"
#include "server/import/gdal/ogrinfo.h"
#include "server/import/gdal/zip.h"
#include "server/import/vector/wkt.h"

/* Of one run. The first few show the kind of trouble. */
#define MAX_REPORTS 5
/* In SQLite's header: the two bytes that say whether it has a write-ahead log, and its size. */
enum { AT_JOURNAL_MODE = 18, ROLLBACK_JOURNAL = 1, SQLITE_HEADER_SIZE = 100 };

/* What GDAL says of sound files, or of things that make no difference here. */
static bool is_noise(const char *line) {
    static const char *const phrases[] = {
        "non conformant file extension", "Non closed ring", "PROJ: ", "bad application_id",
        "This version of GeoPackage",    "winding order"};
    /* GDAL says so of an empty block too; dxf_prepare warns of those that are missing. */
    if (strstr(line, ": Block ") && strstr(line, " does not exist")) return true;
    for (size_t i = 0; i < sizeof phrases / sizeof *phrases; i++)
        if (strstr(line, phrases[i])) return true;
    return !strstr(line, ": ");
}

/* After an error, features may be missing. For a DXF that is checked in another way, so that one
 * bad entity does not refuse a whole drawing. */
static bool report(feature_list *list, sandbox_outcome *run) {
    int count = 0;
    for (char *rest = run->errors.data, *line; (line = strsep(&rest, "\n"));) {
        if (is_noise(line)) continue;
        const char *message = strstr(line, ": ") + strlen(": ");
        bool is_error = strncmp(line, "ERROR", strlen("ERROR")) == 0;
        if (is_error && (list->format != FORMAT_DXF || !run->succeeded))
            return job_fail(list->job, IMPORT_BAD_MAP, PART_MAP, "GDAL cannot read it: %.300s",
                            message);
        if (count++ < MAX_REPORTS && !job_warn(list->job, "map: GDAL %s: %.300s",
                                               is_error ? "left an entity out" : "warns", message))
            return false;
    }
    return run->succeeded ||
           job_fail(list->job, IMPORT_BAD_MAP, PART_MAP,
                    "GDAL cannot open it; it is damaged, or not what it seems to be");
}

static bool read_source(listing *in, const ogrinfo_request *request) {
    sandbox_outcome run;
    bool read = ogrinfo_list(in->list->job, request, &run) && report(in->list, &run) &&
                listing_read(in, run.output.data);
    buffer_free(&run.output);
    buffer_free(&run.errors);
    return read;
}

static bool read_dxf(feature_list *list, const import_part *file) {
    dxf_drawing drawing = {0};
    bool read =
        dxf_prepare(list, file, &drawing) &&
        read_source(&(listing){.list = list, .add = dxf_add_feature, .context = &drawing},
                    &(ogrinfo_request){"DXF", SANDBOX_INPUT,
                                       drawing.is_unicode ? "DXF_ENCODING=UTF-8" : NULL,
                                       drawing.text.data, drawing.text.size}) &&
        (drawing.is_complete ||
         job_fail(list->job, IMPORT_BAD_MAP, PART_MAP,
                  "GDAL gave up on the DXF after feature %zu; it is damaged there",
                  list->number)) &&
        (list->count || job_fail(list->job, IMPORT_BAD_MAP, PART_MAP,
                                 "it has no geometry in model space that can be read; explode any "
                                 "solids and regions into lines in the CAD program"));
    dxf_free(&drawing);
    return read;
}

static bool add_row(listing *in, const char *wkt, json_t *fields) {
    feature_list *list = in->list;
    json_t *properties = features_new_properties(list), *value;
    const char *key;
    if (!properties) return false;
    json_object_foreach(fields, key, value) {
        if (!features_set_property(list, properties, key, json_incref(value))) return false;
    }
    list->number++;
    return wkt_add_feature(list, wkt, properties);
}

/* /vsisubfile/ makes SQLite read through GDAL, since it refuses a file that is in no folder. A
 * write-ahead log is a second file, which is not here; the header must not ask for it. */
static bool read_geopackage(feature_list *list, const import_part *file) {
    import_job *job = list->job;
    if (file->size < SQLITE_HEADER_SIZE)
        return job_fail(job, IMPORT_BAD_MAP, PART_MAP, "this GeoPackage is cut short");
    if (!confine_has_landlock())
        return job_fail(
            job, IMPORT_BAD_MAP, PART_MAP,
            "a GeoPackage's views can open other files, and this kernel has no Landlock "
            "to prevent that; convert it with ogr2ogr to GeoJSON or a shapefile");
    char *copy = malloc(file->size);
    if (!job_allocated(job, copy)) return false;
    memcpy(copy, file->data, file->size);
    copy[AT_JOURNAL_MODE] = copy[AT_JOURNAL_MODE + 1] = ROLLBACK_JOURNAL;
    bool read = read_source(
        &(listing){.list = list, .add = add_row},
        &(ogrinfo_request){"GPKG", "/vsisubfile/0," SANDBOX_INPUT, NULL, copy, file->size});
    free(copy);
    return read;
}

static bool read_shapefiles(feature_list *list, const import_part *file) {
    json_t *folders = zip_shapefile_folders(list->job, file), *unused;
    listing in = {.list = list, .add = add_row};
    bool read = folders;
    const char *folder;
    json_object_foreach(folders, folder, unused) {
        buffer source = {0};
        buffer_format(&source, "/vsizip/{" SANDBOX_INPUT "}/%s", folder);
        read = read && job_allocated(list->job, !source.failed) &&
               read_source(&in, &(ogrinfo_request){"ESRI Shapefile", source.data, NULL, file->data,
                                                   file->size});
        buffer_free(&source);
    }
    json_decref(folders);
    return read;
}

bool features_read_with_gdal(feature_list *list) {
    const import_part *file = list->job->given[PART_MAP];
    if (list->format == FORMAT_DXF) return read_dxf(list, file);
    return list->format == FORMAT_GEOPACKAGE ? read_geopackage(list, file)
                                             : read_shapefiles(list, file);
}
