#include "server/import/gdal/ogrinfo.h"

#include <limits.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define DEFAULT_PATH "/usr/local/bin:/usr/bin"
/* How soon a waiting import notices its turn, or its cancellation. */
#define WAIT_MICROSECONDS 10000

static pthread_mutex_t one_at_a_time = PTHREAD_MUTEX_INITIALIZER;

/* Relative folders are passed over: the working folder may hold anyone's files. */
static bool find_program(import_job *job, char path[PATH_MAX]) {
    const char *folders = getenv("PATH");
    for (const char *at = folders ? folders : DEFAULT_PATH; *at; at += *at == ':') {
        int length = (int)strcspn(at, ":");
        snprintf(path, PATH_MAX, "%.*s/ogrinfo", length, at);
        if (*at == '/' && access(path, X_OK) == 0) return true;
        at += length;
    }
    return job_fail(
        job, IMPORT_BAD_MAP, PART_MAP,
        "DXF, GeoPackage and zipped shapefiles are read by GDAL, and its ogrinfo is not "
        "installed; on Debian and Ubuntu the package is gdal-bin");
}

/* Before GDAL 3.7 drivers cannot be allowed, only forbidden; so this asks which there are. They are
 * listed as "  NAME -vector- (rw): Title". */
static bool forbid_other_drivers(import_job *job, const char *program, const char *driver,
                                 buffer *setting) {
    const char *const arguments[] = {program, "--formats", NULL};
    const char *const environment[] = {"OPENBLAS_NUM_THREADS=1", "GDAL_DRIVER_PATH=disable", NULL};
    sandbox_outcome formats;
    bool listed = sandbox_run(job, &(sandbox_command){arguments, environment, "", 0}, &formats),
         has_driver = false;
    buffer_text(setting, "GDAL_SKIP=");
    for (char *rest = listed ? formats.output.data : NULL, *line; (line = strsep(&rest, "\n"));) {
        char *end = strstr(line, " -"), *name = line + strspn(line, " ");
        if (!end || end < name) continue;
        *end = '\0';
        if (strcmp(name, driver) == 0)
            has_driver = true;
        else
            buffer_format(setting, "%s,", name);
    }
    buffer_add(setting, "", 1);
    if (listed && !has_driver)
        job_fail(job, IMPORT_BAD_MAP, PART_MAP, "%s has no %s driver, or does not run. %.200s",
                 program, driver, formats.errors.data);
    buffer_free(&formats.output);
    buffer_free(&formats.errors);
    return has_driver && job_allocated(job, !setting->failed);
}

static bool list_features(import_job *job, const char *program, const char *skip,
                          const ogrinfo_request *request, sandbox_outcome *outcome) {
    const char *const arguments[] = {program,         "-ro",       "-al",         "-nomd",
                                     "-nocount",      "-noextent", "-wkt_format", "WKT1",
                                     request->source, NULL};
    const char *const environment[] = {
        "OPENBLAS_NUM_THREADS=1",
        "GDAL_DRIVER_PATH=disable",
        "GDAL_DISABLE_READDIR_ON_OPEN=TRUE",
        "OGR_WKT_PRECISION=17",
        "OGR_WKT_ROUND=NO",
        "DXF_MERGE_BLOCK_GEOMETRIES=NO", /* so that each part of a block keeps its layer */
        "DXF_INCLUDE_RAW_CODE_VALUES=TRUE",
        "DXF_FEATURE_LIMIT_PER_BLOCK=-1", /* the default drops the rest of a large block */
        skip,
        request->setting,
        NULL};
    return sandbox_run(
        job, &(sandbox_command){arguments, environment, request->bytes, request->size}, outcome);
}

bool ogrinfo_list(import_job *job, const ogrinfo_request *request, sandbox_outcome *outcome) {
    *outcome = (sandbox_outcome){0};
    char program[PATH_MAX];
    if (!find_program(job, program)) return false;
    for (; pthread_mutex_trylock(&one_at_a_time) != 0; usleep(WAIT_MICROSECONDS))
        if (!job_continues(job)) return false;
    buffer skip = {0};
    bool listed = forbid_other_drivers(job, program, request->driver, &skip) &&
                  list_features(job, program, skip.data, request, outcome);
    pthread_mutex_unlock(&one_at_a_time);
    buffer_free(&skip);
    return listed;
}
