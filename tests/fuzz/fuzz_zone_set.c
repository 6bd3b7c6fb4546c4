/* VDA 5050 zone sets. */
#include "tests/fuzz/importing.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    const import_part parts[] = {text_part("map", SMALL_FLOOR), {"zones", data, size}};
    check_import(parts, sizeof parts / sizeof *parts);
    return 0;
}
