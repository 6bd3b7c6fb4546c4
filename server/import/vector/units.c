#include "server/import/vector/units.h"

#include <math.h>

#include "server/import/options.h"
#include "server/import/vector/projection.h"

/* In map units. A site this large, and this many times the robot, is more likely drawn in
 * centimetres or millimetres. */
#define SUSPECT_SIZE 2000
#define SUSPECT_SIZE_IN_ROBOTS 1000

/* In widths of the robot. CAD programs declare inches or millimetres by default, whatever was
 * drawn, and a floor in metres then comes out smaller than this. */
#define SUSPECT_SMALL_IN_ROBOTS 10

typedef struct {
    long first, last;
} epsg_range;

/* Common projected systems in metres: the UTM zones, and some national grids. */
static const epsg_range metre_systems[] = {
    {32601, 32660}, {32701, 32760}, {25828, 25838}, {26901, 26923}, {28348, 28358}, {7846, 7859},
    {31466, 31469}, {6669, 6687},   {2056, 2056},   {2154, 2154},   {2180, 2180},   {3006, 3006},
    {3035, 3035},   {3067, 3067},   {5514, 5514},   {27700, 27700}, {28992, 28992}, {31370, 31370}};

static bool is_metre_system(long epsg) {
    for (size_t i = 0; i < sizeof metre_systems / sizeof *metre_systems; i++)
        if (epsg >= metre_systems[i].first && epsg <= metre_systems[i].last) return true;
    return false;
}

/* 0.001 has no exact double, but 1000 has: dividing by it turns 9000 mm into 9, and no more. */
static double scale_length(double length, double scale) {
    double inverse = 1 / scale;
    return inverse == round(inverse) ? length / inverse : length * scale;
}

rvg_point units_convert(const feature_list *list, rvg_point point) {
    return (rvg_point){scale_length(point.x, list->scale), scale_length(point.y, list->scale)};
}

static int convert_point(double *x, double *y, void *list) {
    rvg_point point = units_convert(list, (rvg_point){*x, *y});
    *x = point.x;
    *y = point.y;
    return true;
}

bool units_apply(feature_list *list) {
    import_job *job = list->job;
    list->scale = list->metres_per_unit > 0 ? list->metres_per_unit : 1;
    if (!option_positive(job, PART_SCALE, &list->scale)) return false;
    if (job->values[PART_SCALE] && projection_is_wanted(job))
        return job_fail(job, IMPORT_BAD_REQUEST, PART_SCALE,
                        "a projection gives metres, so give scale or project, not both");
    for (feature *item = list->features; list->scale != 1 && item < list->features + list->count;
         item++) {
        if (!job_continues(job) ||
            !feature_replace(
                list, item,
                GEOSGeom_transformXY_r(list->geos, item->geometry, convert_point, list)))
            return false;
        item->chord_error *= list->scale;
        item->half_width *= list->scale;
    }
    return true;
}

static bool is_in_metres(const feature_list *list) {
    if (projection_is_wanted(list->job)) return true;
    if (list->metres_per_unit > 0) return list->scale == list->metres_per_unit;
    return list->scale == 1 && is_metre_system(list->epsg);
}

/* The unit is taken to be the metre, unless something speaks against that. */
static bool report_undeclared(feature_list *list, double size) {
    import_job *job = list->job;
    if (size >= SUSPECT_SIZE && size >= SUSPECT_SIZE_IN_ROBOTS * job->robot_diameter)
        return job_warn(job,
                        "map: it is %.6g units across, which is large for metres. If its units are "
                        "millimetres, say --scale 0.001 (over HTTP, -F scale=0.001)",
                        size);
    if (list->epsg && list->epsg != EPSG_DEGREES && !projection_is_mercator(list))
        return job_warn(job,
                        "map: its coordinates are used as metres, but the units of EPSG:%ld may be "
                        "feet. If so, say --scale 0.3048 (over HTTP, -F scale=0.3048)",
                        list->epsg);
    if (projection_is_mercator(list) || job->values[PART_PLANAR]) return true;
    if (list->format != FORMAT_DXF) return job_set_metres(job);
    return job_warn(job, "map: the drawing declares no units, so they are taken as metres; scale "
                         "changes that");
}

bool units_report(feature_list *list) {
    import_job *job = list->job;
    double size = extent_size(features_extent(list, ROLE_KEPT));
    bool is_drawn = list->format == FORMAT_DXF;
    double least = (is_drawn && list->scale < 1 ? SUSPECT_SMALL_IN_ROBOTS : 1) * job->robot_width;
    bool is_suspect = size < least || (is_drawn && size >= SUSPECT_SIZE);
    if (!is_in_metres(list))
        return job->values[PART_SCALE] ? job_set_metres(job) : report_undeclared(list, size);
    return job_set_metres(job) &&
           (!is_suspect || projection_is_wanted(job) ||
            job_warn(job,
                     "map: by its declared units it is %.6g m across; if those are wrong, "
                     "--scale gives the metres per unit (over HTTP, -F scale=...)",
                     size));
}
