#include "server/base/digest.h"

#include <inttypes.h>
#include <stdio.h>
#include <xxhash.h>

digest digest_of(const void *bytes, size_t size) {
    XXH128_hash_t hash = XXH3_128bits(bytes, size);
    return (digest){hash.high64, hash.low64};
}

digest digest_join(digest first, digest second) {
    digest both[] = {first, second};
    return digest_of(both, sizeof both);
}

digest_name digest_hex(digest value) {
    digest_name name;
    snprintf(name.text, sizeof name.text, "%016" PRIx64 "%016" PRIx64, value.high, value.low);
    return name;
}
