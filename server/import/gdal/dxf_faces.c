#include "server/import/gdal/dxf_faces.h"

#include <stdint.h>

/* Of a polygon mesh. With CLOSED_FLAG, its last row joins its first. */
enum { SMOOTH_FLAG = 4, CLOSED_ROWS_FLAG = 32 };
/* DXF takes the x axis of a plane from the y axis, not from z, if its normal has less x and y. */
#define NEARLY_UPRIGHT (1.0 / 64)
enum { QUAD = 4, BOX_CORNERS = 8, BOX_FACES = 6 };

/* Follows the corners of each face. */
#define END_OF_FACE SIZE_MAX

/* Starts zeroed but for the list of the vertices. */
typedef struct {
    chain vertices;
    buffer corners; /* of size_t: the place of each among the vertices */
} body;

static void add_corner(body *shape, size_t vertex) {
    buffer_add(&shape->corners, &vertex, sizeof vertex);
}

static void add_quad(body *shape, const size_t vertices[QUAD]) {
    for (int i = 0; i < QUAD; i++) add_corner(shape, vertices[i]);
    add_corner(shape, END_OF_FACE);
}

/* The three bits of a vertex's place say whether it is high in x, y and z. */
static bool make_box(body *shape) {
    static const size_t faces[BOX_FACES][QUAD] = {{0, 1, 3, 2}, {4, 5, 7, 6}, {0, 1, 5, 4},
                                                  {2, 3, 7, 6}, {0, 2, 6, 4}, {1, 3, 7, 5}};
    const point3 *points = chain_points(&shape->vertices);
    point3 low = *points, high = *points;
    for (const point3 *at = points; at < points + chain_size(&shape->vertices); at++) {
        low = (point3){fmin(low.x, at->x), fmin(low.y, at->y), fmin(low.z, at->z)};
        high = (point3){fmax(high.x, at->x), fmax(high.y, at->y), fmax(high.z, at->z)};
    }
    shape->vertices.points.size = shape->corners.size = 0;
    for (int i = 0; i < BOX_FACES; i++) add_quad(shape, faces[i]);
    for (int i = 0; i < BOX_CORNERS; i++)
        if (!chain_add(&shape->vertices, (point3){i & 1 ? high.x : low.x, i & 2 ? high.y : low.y,
                                                  i & 4 ? high.z : low.z}))
            return false;
    return true;
}

/* A body with no more corners than a box stays as it is. */
static bool keep_within_limit(entity_writer *out, body *shape) {
    size_t count = shape->corners.size / sizeof(size_t);
    double total = out->face_corners + out->copies * (double)count;
    if (total <= MAX_FACE_CORNERS || count <= BOX_FACES * (QUAD + 1)) {
        out->face_corners = total;
        return true;
    }
    out->boxed_bodies++;
    return make_box(shape);
}

static bool write_body(entity_writer *out, body *shape, cursor members, dxf_note note) {
    import_job *job = out->list->job;
    bool written = keep_within_limit(out, shape) && job_allocated(job, !shape->corners.failed);
    const size_t *corners = (const size_t *)(void *)shape->corners.data;
    /* Each face repeats these groups, and must not cost a pass over the whole entity. */
    buffer head = {0};
    group layer = find_member(members, GROUP_LAYER);
    if (layer.size) write_group(&head, layer);
    dxf_write_number(&head, GROUP_PAPER_SPACE, member_number(members, GROUP_PAPER_SPACE, 0));
    written = written && job_allocated(job, !head.failed);
    chain face = {.list = out->list};
    note.is_face = true;
    for (size_t i = 0; written && i < shape->corners.size / sizeof *corners; i++) {
        if (corners[i] != END_OF_FACE) {
            written = chain_add(&face, chain_points(&shape->vertices)[corners[i]]);
            continue;
        }
        written =
            chain_size(&face) > 0 && chain_add(&face, *chain_points(&face)) && job_continues(job);
        if (written) dxf_write_chain(out, &face, (cursor){.at = head.data}, note, false);
        face.points.size = 0;
    }
    buffer_free(&face.points);
    buffer_free(&head);
    return written;
}

static void free_body(body *shape) {
    buffer_free(&shape->vertices.points);
    buffer_free(&shape->corners);
}

/* Each face is its number of corners, and then their places. */
static bool add_listed_faces(body *shape, cursor list) {
    double left = 0;
    for (run item; next_run(&list, GROUP_FACE_ITEM, &item);) {
        double number = number_of(item.head);
        if (left == 0) {
            left = number;
            continue;
        }
        if (!(number >= 0 && number < (double)chain_size(&shape->vertices))) return false;
        add_corner(shape, (size_t)number);
        if (--left == 0) add_corner(shape, END_OF_FACE);
    }
    return left == 0;
}

bool dxf_write_mesh(entity_writer *out, cursor members) {
    body shape = {.vertices.list = out->list};
    cursor in = members;
    run list;
    bool written = chain_add_points(&shape.vertices, cut_at(members, GROUP_FACE_LIST), GROUP_X) &&
                   chain_size(&shape.vertices) > 0 && next_run(&in, GROUP_FACE_LIST, &list) &&
                   add_listed_faces(&shape, cut_at(list.members, GROUP_EDGE_LIST)) &&
                   write_body(out, &shape, members, (dxf_note){0});
    free_body(&shape);
    return written;
}

static void add_cells(body *shape, size_t rows, size_t columns, bool joins_rows,
                      bool joins_columns) {
    for (size_t row = 0; row + !joins_rows < rows; row++)
        for (size_t column = 0; column + !joins_columns < columns; column++) {
            size_t here = row * columns, below = (row + 1) % rows * columns;
            size_t next = (column + 1) % columns;
            add_quad(shape, (size_t[]){here + column, here + next, below + next, below + column});
        }
}

bool dxf_write_grid(entity_writer *out, cursor members, cursor vertices) {
    body shape = {.vertices.list = out->list};
    bool written = true;
    for (run vertex; written && next_run(&vertices, GROUP_RECORD, &vertex);)
        written = has_flag(vertex.members, SPLINE_FRAME_FLAG) ||
                  chain_add(&shape.vertices, member_point(vertex.members, GROUP_X));
    long code = has_flag(members, SMOOTH_FLAG) ? GROUP_SMOOTH_ROWS : GROUP_MESH_ROWS;
    double rows = member_number(members, code, 0), columns = member_number(members, code + 1, 0);
    written =
        written && rows > 1 && columns > 1 && rows * columns == (double)chain_size(&shape.vertices);
    if (written)
        add_cells(&shape, (size_t)rows, (size_t)columns, has_flag(members, CLOSED_FLAG),
                  has_flag(members, CLOSED_ROWS_FLAG));
    written = written && write_body(out, &shape, members, (dxf_note){0});
    free_body(&shape);
    return written;
}

static point3 out_of_plane(point3 point, point3 normal) {
    bool is_level = fabs(normal.x) < NEARLY_UPRIGHT && fabs(normal.y) < NEARLY_UPRIGHT;
    point3 x = point3_unit(point3_cross(is_level ? (point3){.y = 1} : (point3){.z = 1}, normal));
    point3 y = point3_cross(normal, x);
    return point3_add(point3_add(point3_scale(x, point.x), point3_scale(y, point.y)),
                      point3_scale(normal, point.z));
}

bool dxf_write_sides(entity_writer *out, const chain *line, cursor members, dxf_note note,
                     bool is_in_plane) {
    double thickness = member_number(members, GROUP_THICKNESS, 0);
    if (thickness == 0 || chain_size(line) < 2) return true;
    point3 normal = member_normal(members);
    if (point3_is_upright(normal)) return true;
    body shape = {.vertices.list = out->list};
    bool written = true;
    for (size_t i = 0; written && i < chain_size(line); i++) {
        point3 foot = chain_points(line)[i];
        if (is_in_plane) foot = out_of_plane(foot, normal);
        written = chain_add(&shape.vertices, foot) &&
                  chain_add(&shape.vertices, point3_add(foot, point3_scale(normal, thickness)));
    }
    if (written) add_cells(&shape, chain_size(line), 2, false, false);
    written = written && write_body(out, &shape, members, note);
    free_body(&shape);
    return written;
}
