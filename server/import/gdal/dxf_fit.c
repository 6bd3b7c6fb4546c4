/* A spline that has only fit points, drawn as CAD programs do: a cubic from each point to the next,
 * whose parameter grows by their distance, with no jump in slope or curvature where two meet. An
 * end has the tangent that the file gives, or else no curvature. */
#include <stdlib.h>

#include "server/import/gdal/dxf_chain.h"

/* Each pass at least halves the error of the slopes, so this many leave a part in 10^12. */
#define PASSES 40

typedef struct {
    const point3 *points;
    size_t last; /* a closed curve ends with its first point again */
    bool is_closed;
    point3 start_tangent, end_tangent; /* of length 1, or 0 if there is none */
    point3 *slopes;                    /* at each point */
} fitted;

static double span_length(const fitted *curve, size_t span) {
    return point3_distance(curve->points[span], curve->points[span + 1]);
}

/* The slope at one end of a span that leaves it no curvature there, given that at the other. */
static point3 relaxed_slope(const fitted *curve, size_t span, point3 other) {
    point3 chord = point3_unit(point3_subtract(curve->points[span + 1], curve->points[span]));
    return point3_scale(point3_subtract(point3_scale(chord, 3), other), 0.5);
}

/* Two spans have the same curvature if the slope between them is the mean of their relaxed ones,
 * each weighted by the other's length. */
static point3 slope_at(const fitted *curve, size_t i) {
    if (i == 0 && point3_length(curve->start_tangent) > 0) return curve->start_tangent;
    if (i == curve->last && point3_length(curve->end_tangent) > 0) return curve->end_tangent;
    size_t before = (i > 0 ? i : curve->last) - 1, after = i < curve->last ? i : 0;
    point3 arriving = relaxed_slope(curve, before, curve->slopes[before]);
    point3 leaving = relaxed_slope(curve, after, curve->slopes[after + 1]);
    if (!curve->is_closed && i == 0) return leaving;
    if (!curve->is_closed && i == curve->last) return arriving;
    double length = span_length(curve, before);
    return point3_between(arriving, leaving, length / (length + span_length(curve, after)));
}

static bool find_slopes(import_job *job, const fitted *curve) {
    for (int pass = 0; pass < PASSES; pass++) {
        if (!job_continues(job)) return false;
        for (size_t i = 0; i <= curve->last; i++) curve->slopes[i] = slope_at(curve, i);
    }
    return true;
}

static bool add_controls(chain *controls, const fitted *curve) {
    for (size_t i = 0; i < curve->last; i++) {
        point3 from = curve->points[i], to = curve->points[i + 1];
        double third = span_length(curve, i) / 3;
        if (!chain_add(controls, from) ||
            !chain_add(controls, point3_add(from, point3_scale(curve->slopes[i], third))) ||
            !chain_add(controls, point3_subtract(to, point3_scale(curve->slopes[i + 1], third))))
            return false;
    }
    return chain_add(controls, curve->points[curve->last]);
}

static bool draw(chain *line, const chain *points, cursor members, bool is_closed) {
    import_job *job = line->list->job;
    fitted curve = {.points = chain_points(points),
                    .last = chain_size(points) - 1,
                    .is_closed = is_closed,
                    .start_tangent = point3_unit(member_point(members, GROUP_START_TANGENT_X)),
                    .end_tangent = point3_unit(member_point(members, GROUP_END_TANGENT_X)),
                    .slopes = calloc(chain_size(points), sizeof(point3))};
    chain controls = {.list = line->list};
    bool drawn = job_allocated(job, curve.slopes) && find_slopes(job, &curve) &&
                 add_controls(&controls, &curve) && chain_add_cubics(line, &controls);
    buffer_free(&controls.points);
    free(curve.slopes);
    return drawn;
}

/* A span of no length has no direction. */
static void remove_repeats(chain *line) {
    point3 *points = chain_points(line);
    size_t kept = 0;
    for (size_t i = 0; i < chain_size(line); i++)
        if (kept == 0 || point3_distance(points[kept - 1], points[i]) > 0)
            points[kept++] = points[i];
    line->points.size = kept * sizeof *points;
}

bool chain_add_fitted(chain *line, cursor members, bool is_closed) {
    chain points = {.list = line->list};
    bool added = line->list->job->status == IMPORT_OK &&
                 chain_add_points(&points, members, GROUP_FIT_X) && chain_size(&points) > 0 &&
                 (!is_closed || chain_add(&points, *chain_points(&points)));
    remove_repeats(&points);
    added = added && chain_size(&points) > 1 && draw(line, &points, members, is_closed);
    buffer_free(&points.points);
    return added;
}
