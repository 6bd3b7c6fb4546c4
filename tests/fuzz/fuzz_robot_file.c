/* Nav2 parameters and VDA 5050 factsheets. */
#include "tests/fuzz/importing.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    const import_part parts[] = {text_part("map", SMALL_FLOOR), {"robot_file", data, size}};
    check_import(parts, sizeof parts / sizeof *parts);
    return 0;
}
