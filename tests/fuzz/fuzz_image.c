/* An image of any format, as a map to despeckle and as a speed mask. */
#include "tests/fuzz/importing.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    const import_part parts[] = {
        text_part("map",
                  "resolution: 1\norigin: [0, 0, 0]\nfree_thresh: 0.2\noccupied_thresh: 0.6"),
        {"image", data, size},
        {"speed_mask", data, size},
        text_part("despeckle", "2")};
    check_import(parts, sizeof parts / sizeof *parts);
    return 0;
}
