#include "server/input/shapes.h"

#include <math.h>
#include <stdint.h>

/* Radians: a full turn, rounded up as people write it. Anything larger is more likely degrees. */
#define LARGEST_USUAL_ANGLE 6.3

bool read_coordinate(const field *at, double *coordinate) {
    return read_number(at, -RVG_MAX_COORDINATE, RVG_MAX_COORDINATE, coordinate);
}

bool looks_like_degrees(double angle) {
    return fabs(angle) > LARGEST_USUAL_ANGLE;
}

bool read_angle(const field *at, double *angle) {
    if (!read_coordinate(at, angle)) return false;
    if (looks_like_degrees(*angle))
        field_warn(
            at, "is %.10g, which looks like degrees but is read as radians; %.10g degrees are %.6g",
            *angle, *angle, *angle * M_PI / 180);
    return true;
}

bool count_vertices(const field *at, size_t count) {
    reader *source = at->source;
    source->vertices += count;
    return source->vertices <= source->allowed->max_vertices ||
           field_exceeds(at, "--max-vertices", "takes the vertices past --max-vertices (%zu)",
                         source->allowed->max_vertices);
}

static bool read_point(const field *at, rvg_point *point) {
    if (!field_expect(at, json_is_array(at->value), "a point, [x, y]")) return false;
    size_t size = json_array_size(at->value);
    if (size != 2) return field_refuse(at, "must be a point, [x, y], but has %zu items", size);
    field x = field_item(at, 0), y = field_item(at, 1);
    return read_coordinate(&x, &point->x) && read_coordinate(&y, &point->y);
}

bool read_ring(const field *at, rvg_ring *ring) {
    if (!field_expect(at, json_is_array(at->value), "an array of [x, y] points")) return false;
    size_t count = json_array_size(at->value);
    if (!count_vertices(at, count)) return false;
    rvg_point *points = field_allocate(at, count, sizeof *points);
    if (!points) return false;
    for (size_t i = 0; i < count; i++) {
        field point = field_item(at, i);
        if (!read_point(&point, &points[i])) return false;
    }
    *ring = (rvg_ring){points, count};
    return count >= 3 || field_refuse(at, "needs at least 3 points, but has %zu", count);
}

static bool read_holes(const field *at, rvg_polygon *polygon) {
    rvg_ring *holes = read_array(at, SIZE_MAX, NULL, sizeof *holes, &polygon->hole_count);
    polygon->holes = holes;
    for (size_t i = 0; holes && i < polygon->hole_count; i++) {
        field hole = field_item(at, i);
        if (!read_ring(&hole, &holes[i])) return false;
    }
    return holes != NULL;
}

bool read_polygon(const field *object, rvg_polygon *polygon) {
    field outer = field_member(object, "polygon"), holes = field_member(object, "holes");
    return read_ring(&outer, &polygon->outer) && (!holes.value || read_holes(&holes, polygon));
}

static bool read_obstacle(const field *at, rvg_polygon *polygon, const char **name) {
    static const char *const known[] = {"polygon", "holes", "name", NULL};
    if (!json_is_object(at->value)) return read_ring(at, &polygon->outer);
    field label = field_member(at, "name");
    return read_object(at, known, NULL) && read_polygon(at, polygon) &&
           (!label.value || read_text(&label, name));
}

bool read_obstacles(const field *at, obstacle_list *obstacles) {
    if (!at->value) return true;
    obstacles->polygons = read_array(at, SIZE_MAX, NULL, sizeof(rvg_polygon), &obstacles->count);
    if (!obstacles->polygons) return false;
    obstacles->names = field_allocate(at, obstacles->count, sizeof *obstacles->names);
    if (!obstacles->names) return false;
    for (size_t i = 0; i < obstacles->count; i++) {
        field obstacle = field_item(at, i);
        if (!read_obstacle(&obstacle, &obstacles->polygons[i], &obstacles->names[i])) return false;
    }
    return true;
}

bool accept_geometry(rvg_status status, const rvg_fault *fault, const field *ring,
                     const field *obstacles) {
    if (status == RVG_OK) return true;
    if (status == RVG_NO_MEMORY) return refuse_no_memory(ring->source->why);
    if (status != RVG_BAD_GEOMETRY)
        return field_refuse(ring, "is refused: %s", rvg_status_text(status));
    field at =
        obstacles && fault->obstacle >= 0 ? field_item(obstacles, (size_t)fault->obstacle) : *ring;
    if (!fault->has_place) return field_refuse(&at, "%s", fault->reason);
    return field_refuse(&at, "%s at (%.10g, %.10g)", fault->reason, fault->place.x, fault->place.y);
}
