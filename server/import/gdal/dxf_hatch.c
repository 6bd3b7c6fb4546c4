/* A hatch's outline is a list of paths, each a polyline or a set of edges. Edges need not be in
 * order, nor quite meet, so each is joined to the nearest. GDAL fills no loop that has a gap. */
#include <math.h>

#include "server/import/gdal/dxf_chain.h"

enum { POLYLINE_PATH_FLAG = 2, TEXT_BOX_FLAG = 8 };
enum { LINE_EDGE = 1, ARC_EDGE, ELLIPSE_EDGE, SPLINE_EDGE };

/* The places of an edge's ends among the points of its path. */
typedef struct {
    size_t from, to;
} edge;

/* An edge gives the direction of an end from the centre, mirrored if it is clockwise. */
static double parameter_of(double degrees, double ratio, bool is_clockwise) {
    double angle = (is_clockwise ? -degrees : degrees) * M_PI / 180;
    return angle + remainder(atan2(sin(angle), ratio * cos(angle)) - angle, 2 * M_PI);
}

static bool add_round_edge(chain *line, cursor members, point3 u, double ratio) {
    bool is_clockwise = member_number(members, GROUP_ANTICLOCKWISE, 1) == 0;
    ellipse shape = {member_point(members, GROUP_X), u, {-ratio * u.y, ratio * u.x, 0}};
    return chain_add_arc(
        line, shape, parameter_of(member_number(members, GROUP_ANGLE, 0), ratio, is_clockwise),
        parameter_of(member_number(members, GROUP_END_ANGLE, 360), ratio, is_clockwise),
        is_clockwise);
}

static bool add_edge(chain *line, run item) {
    cursor members = item.members;
    double kind = number_of(item.head);
    if (kind == LINE_EDGE)
        return chain_add(line, member_point(members, GROUP_X)) &&
               chain_add(line, member_point(members, GROUP_SECOND_X));
    if (kind == ARC_EDGE)
        return add_round_edge(line, members, (point3){.x = member_number(members, GROUP_RADIUS, 0)},
                              1);
    if (kind == ELLIPSE_EDGE)
        return add_round_edge(line, members, member_point(members, GROUP_SECOND_X),
                              member_number(members, GROUP_RATIO, 1));
    return kind == SPLINE_EDGE &&
           (chain_add_spline(line, members, GROUP_EDGE_DEGREE, GROUP_EDGE_WEIGHT) ||
            chain_add_fitted(line, members, member_number(members, GROUP_EDGE_PERIODIC, 0) != 0));
}

static double gap(point3 a, point3 b) {
    return fabs(b.x - a.x) + fabs(b.y - a.y);
}

/* Puts first the edge with an end nearest to the point, turned to start there. Returns its gap. */
static double bring_nearest(const point3 *points, edge *edges, size_t count, point3 point) {
    double least = INFINITY;
    size_t nearest = 0;
    for (size_t i = 0; i < count && least > 0; i++) {
        if (gap(point, points[edges[i].to]) < gap(point, points[edges[i].from]))
            edges[i] = (edge){edges[i].to, edges[i].from};
        if (!(gap(point, points[edges[i].from]) < least)) continue;
        least = gap(point, points[edges[i].from]);
        nearest = i;
    }
    edge first = edges[0];
    edges[0] = edges[nearest];
    edges[nearest] = first;
    return least;
}

static void end_loop(const chain *line, size_t first, buffer *sizes) {
    size_t size = chain_size(line) - first;
    if (size) buffer_add(sizes, &size, sizeof size);
}

/* Leaves out a point that repeats the one before it in its loop. */
static bool copy_edge(chain *line, size_t first, const point3 *points, edge along) {
    for (size_t i = along.from;; i = along.to > i ? i + 1 : i - 1) {
        size_t size = chain_size(line);
        bool repeats = size > first && gap(chain_points(line)[size - 1], points[i]) == 0;
        if (!repeats && !chain_add(line, points[i])) return false;
        if (i == along.to) return true;
    }
}

/* A loop ends where its own start is nearer than any edge that is left. */
static bool join_edges(chain *line, const point3 *points, edge *edges, size_t count,
                       buffer *sizes) {
    size_t first = chain_size(line);
    for (size_t i = 0; i < count; i++) {
        if (!job_continues(line->list->job) || !copy_edge(line, first, points, edges[i]))
            return false;
        point3 end = points[edges[i].to];
        if (i + 1 < count) {
            double onward = bring_nearest(points, edges + i + 1, count - i - 1, end);
            if (chain_size(line) - first < 3 || onward < gap(end, chain_points(line)[first]))
                continue;
        }
        end_loop(line, first, sizes);
        first = chain_size(line);
    }
    return true;
}

static bool add_edges(chain *line, cursor path, buffer *sizes) {
    chain loose = {.list = line->list};
    buffer edges = {0};
    bool added = true;
    for (run item; added && next_run(&path, GROUP_EDGE_TYPE, &item);) {
        size_t from = chain_size(&loose);
        added = add_edge(&loose, item);
        buffer_add(&edges, &(edge){from, chain_size(&loose) - 1}, sizeof(edge));
    }
    line->chord_error = fmax(line->chord_error, loose.chord_error);
    added = added && job_allocated(line->list->job, !edges.failed) &&
            join_edges(line, chain_points(&loose), (edge *)(void *)edges.data,
                       edges.size / sizeof(edge), sizes);
    buffer_free(&edges);
    buffer_free(&loose.points);
    return added;
}

static bool add_path(chain *line, run path, buffer *sizes) {
    if (!is_flag_set(number_of(path.head), POLYLINE_PATH_FLAG))
        return add_edges(line, path.members, sizes);
    size_t first = chain_size(line);
    bool added = chain_add_vertices(line, path.members, GROUP_X, 0, true);
    end_loop(line, first, sizes);
    return added;
}

bool chain_add_hatch(chain *line, cursor members, buffer *sizes) {
    run outline, path;
    if (!next_run(&members, GROUP_PATH_COUNT, &outline)) return false;
    cursor paths = cut_at(cut_at(outline.members, GROUP_HATCH_STYLE), GROUP_PATTERN_TYPE);
    paths = cut_at(paths, GROUP_SEED_COUNT);
    while (next_run(&paths, GROUP_PATH_FLAGS, &path)) {
        /* The box that keeps a label legible is neither a hole nor an island. */
        bool is_label = chain_size(line) > 0 && is_flag_set(number_of(path.head), TEXT_BOX_FLAG);
        if (!is_label && !add_path(line, path, sizes)) return false;
    }
    return job_allocated(line->list->job, !sizes->failed);
}
