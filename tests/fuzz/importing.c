#include "tests/fuzz/importing.h"

#include <string.h>

#include "server/environment/environment.h"
#include "server/import/print.h"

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

void check_import(const import_part *parts, size_t count) {
    /* The readers under test are ours, so GDAL is kept out of reach. */
    setenv("PATH", "", true);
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

import_part text_part(const char *name, const char *text) {
    return (import_part){name, text, strlen(text)};
}
