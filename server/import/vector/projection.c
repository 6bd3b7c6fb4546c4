#include "server/import/vector/projection.h"

#include <math.h>

#include "server/import/vector/geometry.h"
#include "server/text/scan.h"

#define WGS84_RADIUS 6378137.0
#define WGS84_FLATTENING (1 / 298.257223563)
#define RADIANS (M_PI / 180)
/* In metres. At this distance from the origin, lengths on the plane are short by 3 parts in
 * 100,000. */
#define MAX_REACH 50000.0
/* In degrees: a file that is larger holds more than one site. */
#define MAX_SITE_DEGREES 0.5
/* In degrees, about 2 km. As a length, it is smaller than any obstacle that people draw. */
#define MAX_BUILDING_DEGREES 0.02
/* In degrees. A map under this size, and ten times its size from (0, 0), is a region of the globe.
 */
#define MAX_REGION_DEGREES 5
#define REGION_OFFSET_IN_SIZES 10
/* Digits below a tenth of a micrometre are noise, which differs between maths libraries. */
#define STEPS_PER_METRE 1e7
/* An origin is a round number, to about 10 cm. */
#define STEPS_PER_DEGREE 1e6

typedef struct {
    double x, y, z;
} geocentric;

/* The plane that touches the ellipsoid at the origin, with x east and y north. */
typedef struct {
    rvg_point origin; /* degrees */
    bool from_mercator;
    double reach; /* of the points so far */
} tangent_plane;

bool projection_is_wanted(const import_job *job) {
    return job->values[PART_PROJECT] || job->values[PART_ORIGIN];
}

bool projection_is_mercator(const feature_list *list) {
    static const long codes[] = {EPSG_WEB_MERCATOR, 3785, 900913, 102100, 102113, 41001};
    for (size_t i = 0; i < sizeof codes / sizeof *codes; i++)
        if (list->epsg == codes[i]) return true;
    return false;
}

/* With the x axis through the meridian from which longitude is counted. */
static geocentric to_geocentric(double longitude, double latitude) {
    const double e2 = WGS84_FLATTENING * (2 - WGS84_FLATTENING);
    double s = sin(latitude * RADIANS), c = cos(latitude * RADIANS);
    double normal = WGS84_RADIUS / sqrt(1 - e2 * s * s);
    return (geocentric){normal * c * cos(longitude * RADIANS),
                        normal * c * sin(longitude * RADIANS), normal * (1 - e2) * s};
}

static rvg_point mercator_to_degrees(rvg_point point) {
    return (rvg_point){point.x / WGS84_RADIUS / RADIANS,
                       atan(sinh(point.y / WGS84_RADIUS)) / RADIANS};
}

static double round_to(double value, double steps_per_unit) {
    return round(value * steps_per_unit) / steps_per_unit + 0.0;
}

static int project_point(double *x, double *y, void *context) {
    tangent_plane *plane = context;
    rvg_point point = {*x, *y};
    if (plane->from_mercator) point = mercator_to_degrees(point);
    geocentric from = to_geocentric(0, plane->origin.y);
    geocentric to = to_geocentric(point.x - plane->origin.x, point.y);
    double dx = to.x - from.x, dz = to.z - from.z, latitude = plane->origin.y * RADIANS;
    plane->reach = fmax(plane->reach, sqrt(dx * dx + to.y * to.y + dz * dz));
    *x = round_to(to.y, STEPS_PER_METRE);
    *y = round_to(cos(latitude) * dz - sin(latitude) * dx, STEPS_PER_METRE);
    return true;
}

static bool could_be_degrees(extent box) {
    return box.low.x >= -180 && box.high.x <= 180 && box.low.y >= -90 && box.high.y <= 90;
}

static bool is_tiny(feature_list *list, const GEOSGeometry *element, void *context) {
    (void)context;
    return extent_size(geometry_extent(list, element)) < MAX_BUILDING_DEGREES;
}

/* Coordinates are degrees if, read as metres, the map is too small for a robot, or small and far
 * from (0, 0), or made only of tiny features. The last test works for a file of several towns. */
static bool looks_like_degrees(feature_list *list) {
    extent box = features_extent(list, ROLE_ANY);
    double size = extent_size(box), offset = fmax(fabs(box.low.x), fabs(box.low.y));
    if (offset > 180) return false; /* latitude may come first */
    if (size < MAX_SITE_DEGREES ||
        (size < MAX_REGION_DEGREES && offset > REGION_OFFSET_IN_SIZES * size))
        return true;
    if (list->epsg == EPSG_DEGREES && could_be_degrees(box)) return true;
    for (const feature *item = list->features; item < list->features + list->count; item++)
        if ((item->role & ROLE_KEPT) && !geometry_visit(list, item->geometry, is_tiny, NULL))
            return false;
    return true;
}

static bool read_origin(import_job *job, rvg_point *origin) {
    const char *text = job->values[PART_ORIGIN], *at = text;
    return !text ||
           (scan_number(&at, &origin->x) && scan_character(&at, ',') &&
            parse_number(at, &origin->y) && could_be_degrees((extent){*origin, *origin})) ||
           job_fail(job, IMPORT_BAD_REQUEST, PART_ORIGIN,
                    "\"%.60s\" is not a longitude and a latitude, such as 8.54,47.37", text);
}

static bool record(import_job *job, rvg_point origin) {
    json_t *projection = json_pack(
        "{ss sf sf so}", "type", "local_tangent_plane", "longitude", origin.x, "latitude", origin.y,
        "proj",
        json_sprintf("+proj=ortho +lon_0=%.15g +lat_0=%.15g +ellps=WGS84", origin.x, origin.y));
    return job_allocated(job,
                         !json_object_set_new(job->result->environment, "projection", projection));
}

static extent extent_in_degrees(const feature_list *list, feature_role roles) {
    extent box = features_extent(list, roles);
    if (!projection_is_mercator(list)) return box;
    return (extent){mercator_to_degrees(box.low), mercator_to_degrees(box.high)};
}

static bool project(feature_list *list) {
    import_job *job = list->job;
    tangent_plane plane = {.from_mercator = projection_is_mercator(list)};
    /* Whatever is chosen from the file of one site gets the same origin. */
    extent box = extent_in_degrees(list, ROLE_ANY);
    if (extent_size(box) > MAX_SITE_DEGREES) box = extent_in_degrees(list, ROLE_KEPT);
    if (!could_be_degrees(box))
        return job_fail(job, IMPORT_BAD_MAP, PART_PROJECT,
                        "the coordinates run from (%.9g, %.9g) to (%.9g, %.9g), which are not "
                        "longitude and latitude",
                        box.low.x, box.low.y, box.high.x, box.high.y);
    plane.origin = (rvg_point){round_to((box.low.x + box.high.x) / 2, STEPS_PER_DEGREE),
                               round_to((box.low.y + box.high.y) / 2, STEPS_PER_DEGREE)};
    if (!read_origin(job, &plane.origin)) return false;
    for (feature *item = list->features; item < list->features + list->count; item++) {
        double reach = plane.reach;
        if (!job_continues(job) ||
            !feature_replace(
                list, item,
                GEOSGeom_transformXY_r(list->geos, item->geometry, project_point, &plane)))
            return false;
        /* The others are projected only for a preview. */
        if (!feature_counts(list, item, ROLE_KEPT)) plane.reach = reach;
        if (!plane.from_mercator) item->chord_error *= WGS84_RADIUS * RADIANS;
    }
    if (plane.reach > MAX_REACH)
        return job_fail(job, IMPORT_BAD_MAP, PART_PROJECT,
                        "as degrees, the map reaches %.0f km from the origin (%.9g, %.9g), and a "
                        "plane serves for %.0f km; are they degrees, with longitude first?",
                        plane.reach / 1000, plane.origin.x, plane.origin.y, MAX_REACH / 1000);
    return record(job, plane.origin);
}

bool projection_apply(feature_list *list) {
    import_job *job = list->job;
    extent box = features_extent(list, ROLE_KEPT);
    bool wanted = projection_is_wanted(job);
    if (job->values[PART_PLANAR])
        return !wanted || job_fail(job, IMPORT_BAD_REQUEST, PART_PLANAR,
                                   "give planar, or project and origin, but not both");
    if (wanted) return project(list);
    if (job->values[PART_SCALE] || list->metres_per_unit > 0) return true;
    if (looks_like_degrees(list))
        return job_fail(job, IMPORT_BAD_MAP, PART_MAP,
                        "the coordinates, near (%.6g, %.6g), look like degrees of longitude and "
                        "latitude. Project them to local metres with --project (over HTTP, "
                        "-F project=true); if they are lengths, say --planar (-F planar=true)",
                        box.low.x, box.low.y);
    return !projection_is_mercator(list) ||
           job_warn(job,
                    "map: one unit of Web Mercator is %.3f m on the ground here; project gives "
                    "true metres",
                    cos(mercator_to_degrees(box.low).y * RADIANS));
}
