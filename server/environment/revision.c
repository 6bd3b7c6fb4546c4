#include "server/environment/revision.h"

#include <string.h>

digest digest_json(json_t *value) {
    /* Fixed marks rather than jansson's own numbers, since revisions outlive a version. */
    if (json_is_number(value)) {
        double number = json_number_value(value) + 0.0;
        digest bits = {'#', 0};
        memcpy(&bits.low, &number, sizeof number);
        return bits;
    }
    if (json_is_string(value))
        return digest_of(json_string_value(value), json_string_length(value));
    if (json_is_array(value)) {
        digest chain = {'[', 0};
        for (size_t i = 0; i < json_array_size(value); i++)
            chain = digest_join(chain, digest_json(json_array_get(value, i)));
        return chain;
    }
    if (!json_is_object(value))
        return (digest){json_is_null(value) ? '0' : '?', json_is_true(value)};

    digest sum = {'{', 0};
    const char *key;
    json_t *member;
    json_object_foreach(value, key, member) {
        digest pair = digest_join(digest_of(key, strlen(key)), digest_json(member));
        sum = (digest){sum.high + pair.high, sum.low + pair.low};
    }
    return sum;
}

digest digest_ring(rvg_ring ring) {
    return digest_of(ring.points, ring.count * sizeof *ring.points);
}

digest digest_walls(rvg_ring boundary, const rvg_polygon *obstacles, size_t count) {
    digest walls = digest_ring(boundary);
    for (size_t i = 0; i < count; i++) {
        const rvg_polygon *polygon = &obstacles[i];
        digest obstacle = digest_ring(polygon->outer);
        for (size_t hole = 0; hole < polygon->hole_count; hole++)
            obstacle = digest_join(obstacle, digest_ring(polygon->holes[hole]));
        walls = digest_join(walls, obstacle);
    }
    return walls;
}
