/* What GDAL prints, as for a DXF, through to the outlines that it makes. A file may have taken GDAL
 * over, so its output is trusted no more than the file. */
#include <string.h>

#include "server/import/gdal/dxf.h"
#include "server/import/vector/vector.h"
#include "tests/fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    import_result result = {.environment = json_pack("{s[] s[]}", "boundary", "obstacles"),
                            .warnings = json_array()};
    import_job job = {.request = &(import_request){.max_vertices = 20000}, .result = &result};
    dxf_drawing drawing = {.note_scale = 1, .layers = json_object()};
    char *text = strndup((const char *)data, size);
    feature_list list;
    require(text && features_open(&list, &job, FORMAT_DXF));
    bool read = listing_read(&(listing){.list = &list, .add = dxf_add_feature, .context = &drawing},
                             text) &&
                vector_convert(&list);
    require(read == (job.status == IMPORT_OK) && job.status != IMPORT_NO_MEMORY);
    features_close(&list);
    free(text);
    dxf_free(&drawing);
    import_result_free(&result);
    return 0;
}
