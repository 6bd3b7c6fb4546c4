/* A multipart body, through the importer to the text of an environment. */
#include <string.h>

#include "server/environment/environment.h"
#include "server/http/multipart.h"
#include "server/import/import.h"
#include "server/import/print.h"
#include "tests/fuzz/fuzz.h"

static void check_environment(json_t *imported) {
    const limits allowed = DEFAULT_LIMITS;
    buffer text = {0};
    import_print(&text, imported);
    problem why = {0};
    environment *site = environment_parse(text.data, text.size, &allowed, &why);
    require(site || why.code == PROBLEM_INVALID_ENVIRONMENT || why.code == PROBLEM_LIMIT_EXCEEDED);
    environment_release(site);
    buffer_free(&text);
}

static void check_import(const import_part *parts, size_t count) {
    import_result result;
    import_status status = import_map(&(import_request){parts, count, 20000, {0}, true}, &result);
    require(status != IMPORT_NO_MEMORY && status != IMPORT_CANCELLED);
    if (status == IMPORT_OK) {
        check_environment(result.environment);
    } else {
        json_t *valid_text = json_string(result.error.detail);
        require(json_string_length(valid_text) > 0 && !result.environment);
        json_decref(valid_text);
    }
    import_result_free(&result);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    form split;
    problem why = {0};
    if (!multipart_split("multipart/form-data; boundary=X", (const char *)data, size, &split,
                         &why)) {
        require_refusal(&why);
        return 0;
    }
    /* Each part in a block of its own, so that a read past its end is seen. */
    import_part parts[MOST_FORM_PARTS];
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
