/* A request's body, read as each kind of request. */
#include "server/input/request.h"
#include "tests/fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    const limits allowed = DEFAULT_LIMITS;
    require(request_peek_timeout((const char *)data, size) >= 0);
    for (request_kind kind = REQUEST_PLAN; kind <= REQUEST_LAYER; kind++) {
        request asked = {0};
        problem why = {0};
        if (!request_parse(kind, data, size, &allowed, &asked, &why))
            require_refusal(&why);
        else if (kind == REQUEST_PLAN)
            require(asked.environment && asked.starts.count == 1 && asked.goals.count == 1);
        request_free(&asked);
    }
    return 0;
}
