/* WKT with curves, CSV, and what is done to a DXF or a ZIP archive before GDAL sees it. */
#include "tests/fuzz/importing.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    const import_part parts[] = {{"map", data, size}};
    check_import(parts, sizeof parts / sizeof *parts);
    return 0;
}
