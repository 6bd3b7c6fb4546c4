/* A multipart body, through the importer to the text of an environment. */
#include <string.h>

#include "server/http/multipart.h"
#include "tests/fuzz/importing.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    form split;
    problem why = {0};
    if (!multipart_split("multipart/form-data; boundary=X", (const char *)data, size, &split,
                         &why)) {
        require_refusal(&why);
        return 0;
    }
    /* Each part in a block of its own, so that a read past its end is seen. */
    import_part parts[sizeof split.parts / sizeof *split.parts];
    for (size_t i = 0; i < split.count; i++) {
        const form_part *part = &split.parts[i];
        void *copy = part->size ? malloc(part->size) : NULL;
        require(copy || !part->size);
        if (copy) memcpy(copy, part->data, part->size);
        parts[i] = (import_part){part->name, copy, part->size};
    }
    check_import(parts, split.count);
    for (size_t i = 0; i < split.count; i++) free((void *)parts[i].data);
    return 0;
}
