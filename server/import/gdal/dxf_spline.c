/* A rational B-spline, evaluated by de Boor's algorithm. Each knot span is halved until its chords
 * lie close to it. */
#include <math.h>

#include "server/import/gdal/dxf_chain.h"

/* The highest that AutoCAD allows. */
#define MAX_DEGREE 25
#define CUBIC 3
#define MAX_HALVINGS 12
/* How far a chord may lie from the curve, as a share of the size of the control polygon. */
#define ERROR_SHARE 5e-5
/* A chord's error is measured at the ends of this many parts of it; the factor covers the rest. */
#define PARTS_MEASURED 4
#define MEASURE_SAFETY 1.25

typedef struct {
    chain *line;
    size_t degree, count;
    const point3 *controls;
    const double *knots, *weights; /* count + degree + 1 of the first, count of the second */
    size_t span;                   /* being drawn, from this knot to the next */
    double tolerance;
} spline;

static point3 point_at(const spline *curve, double t) {
    size_t degree = curve->degree, first = curve->span - degree;
    point3 points[MAX_DEGREE + 1];
    double weights[MAX_DEGREE + 1];
    for (size_t i = 0; i <= degree; i++) {
        points[i] = curve->controls[first + i];
        weights[i] = curve->weights[first + i];
    }
    for (size_t level = 1; level <= degree; level++)
        for (size_t i = degree; i >= level; i--) {
            double low = curve->knots[first + i], high = curve->knots[curve->span + 1 + i - level];
            double share = (t - low) / (high - low), later = share * weights[i];
            weights[i] = (1 - share) * weights[i - 1] + later;
            points[i] = point3_between(points[i - 1], points[i], later / weights[i]);
        }
    return points[degree];
}

static double distance_to_chord(point3 point, point3 a, point3 b) {
    double along = (point.x - a.x) * (b.x - a.x) + (point.y - a.y) * (b.y - a.y) +
                   (point.z - a.z) * (b.z - a.z);
    double share = along > 0 ? fmin(along / pow(point3_distance(a, b), 2), 1) : 0;
    return point3_distance(point, point3_between(a, b, share));
}

/* The chain ends at the point of from already. */
static bool add_piece(const spline *curve, double from, double to, int halvings) {
    point3 a = point_at(curve, from), b = point_at(curve, to);
    double error = 0, middle = (from + to) / 2;
    for (int i = 1; i < PARTS_MEASURED; i++)
        error =
            fmax(error,
                 distance_to_chord(point_at(curve, from + (to - from) * i / PARTS_MEASURED), a, b));
    if (error > curve->tolerance && halvings < MAX_HALVINGS)
        return add_piece(curve, from, middle, halvings + 1) &&
               add_piece(curve, middle, to, halvings + 1);
    curve->line->chord_error = fmax(curve->line->chord_error, MEASURE_SAFETY * error);
    return chain_add(curve->line, b);
}

/* A span of a higher degree may bend more often, so it starts in more pieces. */
static bool add_spans(spline *curve) {
    bool has_begun = false;
    for (size_t i = 0; i < curve->count; i++)
        curve->tolerance = fmax(
            curve->tolerance, ERROR_SHARE * point3_distance(*curve->controls, curve->controls[i]));
    for (curve->span = curve->degree; curve->span < curve->count; curve->span++) {
        double from = curve->knots[curve->span];
        double step = (curve->knots[curve->span + 1] - from) / curve->degree;
        if (step == 0) continue;
        if (!has_begun && !chain_add(curve->line, point_at(curve, from))) return false;
        has_begun = true;
        for (size_t i = 0; i < curve->degree; i++)
            if (!job_continues(curve->line->list->job) ||
                !add_piece(curve, from + step * i, from + step * (i + 1), 0))
                return false;
    }
    return has_begun;
}

static bool is_valid(const spline *curve) {
    for (size_t i = 0; i < curve->count; i++)
        if (curve->weights[i] <= 0) return false;
    for (size_t i = 0; i < curve->count + curve->degree; i++)
        if (curve->knots[i] > curve->knots[i + 1]) return false;
    return true;
}

static void add_number(buffer *numbers, double number) {
    buffer_add(numbers, &number, sizeof number);
}

static void read_numbers(cursor members, long code, buffer *numbers) {
    for (group item; next_group(&members, &item);)
        if (item.code == code) add_number(numbers, number_of(item));
}

/* With no knots they are even, and the curve ends at its end points. With no weights, all are 1. */
static bool draw(spline *curve, buffer *knots, buffer *weights) {
    size_t knot_count = curve->count + curve->degree + 1;
    if (knots->size == 0)
        for (size_t i = 0; i < knot_count; i++)
            add_number(knots, fmin(fmax(i, curve->degree), curve->count));
    if (weights->size == 0)
        for (size_t i = 0; i < curve->count; i++) add_number(weights, 1);
    curve->knots = (const double *)(void *)knots->data;
    curve->weights = (const double *)(void *)weights->data;
    return job_allocated(curve->line->list->job, !knots->failed && !weights->failed) &&
           knots->size == knot_count * sizeof(double) &&
           weights->size == curve->count * sizeof(double) && is_valid(curve) && add_spans(curve);
}

bool chain_add_spline(chain *line, cursor members, long degree_code, long weight_code) {
    double degree = member_number(members, degree_code, 0);
    buffer knots = {0}, weights = {0};
    read_numbers(members, GROUP_KNOT, &knots);
    read_numbers(members, weight_code, &weights);
    chain controls = {.list = line->list};
    bool added = degree >= 1 && degree <= MAX_DEGREE &&
                 chain_add_points(&controls, members, GROUP_X) &&
                 chain_size(&controls) > (size_t)degree &&
                 draw(&(spline){.line = line,
                                .degree = (size_t)degree,
                                .count = chain_size(&controls),
                                .controls = chain_points(&controls)},
                      &knots, &weights);
    buffer_free(&controls.points);
    buffer_free(&knots);
    buffer_free(&weights);
    return added;
}

bool chain_add_cubics(chain *line, const chain *controls) {
    buffer knots = {0}, weights = {0};
    size_t count = chain_size(controls);
    /* A knot that comes three times makes the curve pass through a control point. */
    add_number(&knots, 0);
    for (size_t joint = 0; joint < count; joint += CUBIC)
        for (int i = 0; i < CUBIC; i++) add_number(&knots, joint);
    add_number(&knots, count - 1);
    bool added = draw(
        &(spline){
            .line = line, .degree = CUBIC, .count = count, .controls = chain_points(controls)},
        &knots, &weights);
    buffer_free(&knots);
    buffer_free(&weights);
    return added;
}
