#include "server/import/gdal/dxf_entity.h"

#include <math.h>

#include "server/import/gdal/dxf_blocks.h"
#include "server/import/gdal/dxf_copies.h"
#include "server/import/gdal/dxf_faces.h"

enum { FILL_ISLANDS = 2 }; /* a hatch's style */

static bool write_plane_line(entity_writer *out, const chain *line, cursor members, double width) {
    dxf_note note = {.chord_error = line->chord_error, .width = width};
    dxf_write_chain(out, line, members, note, true);
    return dxf_write_sides(out, line, members, note, true);
}

/* GDAL reads these well, but for their thickness. A solid's third and fourth corners are swapped,
 * and it may lack the fourth. */
static bool write_straight(entity_writer *out, chain *line, run entity) {
    static const long corners[] = {GROUP_X, GROUP_SECOND_X, GROUP_FOURTH_X, GROUP_THIRD_X, GROUP_X};
    write_run(out->text, entity);
    if (member_number(entity.members, GROUP_THICKNESS, 0) == 0) return true;
    bool is_line = is_one_of(entity.head, "LINE ");
    for (size_t i = 0; i < (is_line ? 2 : sizeof corners / sizeof *corners); i++)
        if (find_member(entity.members, corners[i]).size &&
            !chain_add(line, member_point(entity.members, corners[i])))
            return false;
    return dxf_write_sides(out, line, entity.members, (dxf_note){0}, !is_line);
}

static double largest_width(cursor in) {
    double width = 0;
    for (group item; next_group(&in, &item);)
        if (item.code == GROUP_START_WIDTH || item.code == GROUP_END_WIDTH ||
            item.code == GROUP_WIDTH)
            width = fmax(width, fabs(number_of(item)));
    return width;
}

static bool write_polyline(entity_writer *out, chain *line, cursor members, cursor vertices,
                           bool is_old) {
    if (!chain_add_vertices(line, vertices, is_old ? GROUP_RECORD : GROUP_X,
                            member_number(members, is_old ? GROUP_Z : GROUP_ELEVATION, 0),
                            has_flag(members, CLOSED_FLAG)))
        return false;
    double width = fmax(largest_width(members), largest_width(vertices));
    return write_plane_line(out, line, members, width);
}

static bool write_old_polyline(entity_writer *out, chain *line, run entity, cursor vertices) {
    if (has_flag(entity.members, MESH_FLAG)) return dxf_write_grid(out, entity.members, vertices);
    if (!has_flag(entity.members, SPATIAL_FLAG) && !has_flag(entity.members, POLYFACE_FLAG))
        return write_polyline(out, line, entity.members, vertices, true);
    write_run(out->text, entity);
    write_groups(out->text, vertices);
    buffer_text(out->text, "0\nSEQEND\n");
    return true;
}

static bool write_arc(entity_writer *out, chain *line, cursor members, bool is_circle) {
    double radius = member_number(members, GROUP_RADIUS, 0);
    double start = is_circle ? 0 : member_number(members, GROUP_ANGLE, 0);
    double end = is_circle ? 360 : member_number(members, GROUP_END_ANGLE, 360);
    ellipse circle = {member_point(members, GROUP_X), {.x = radius}, {.y = radius}};
    if (!chain_add_arc(line, circle, start * M_PI / 180, end * M_PI / 180, false)) return false;
    return write_plane_line(out, line, members, 0);
}

static bool add_ellipse(chain *line, cursor members) {
    point3 u = member_point(members, GROUP_SECOND_X);
    point3 v = point3_scale(point3_cross(member_normal(members), u),
                            member_number(members, GROUP_RATIO, 1));
    double start = member_number(members, GROUP_START_PARAMETER, 0);
    double end = member_number(members, GROUP_END_PARAMETER, 2 * M_PI);
    return chain_add_arc(line, (ellipse){member_point(members, GROUP_X), u, v}, start,
                         end == start ? start + 2 * M_PI : end, false);
}

static bool add_spline(chain *line, cursor members) {
    return chain_add_spline(line, members, GROUP_DEGREE, GROUP_WEIGHT) ||
           chain_add_fitted(line, members, has_flag(members, CLOSED_FLAG));
}

/* Loops that share a record are islands in one another, unless the hatch fills those too. */
static bool write_hatch(entity_writer *out, chain *line, cursor members, point3 offset) {
    buffer sizes = {0};
    bool is_read = chain_add_hatch(line, members, &sizes);
    for (size_t i = 0; i < chain_size(line); i++)
        chain_points(line)[i] = point3_add(chain_points(line)[i], offset);
    bool fills_islands = member_number(members, GROUP_HATCH_STYLE, 0) == FILL_ISLANDS;
    /* The head is repeated, and must not cost a pass over all paths each time. */
    cursor head = cut_at(members, GROUP_PATH_COUNT);
    const point3 *points = chain_points(line);
    const size_t *size = (const size_t *)(void *)sizes.data, count = sizes.size / sizeof *size;
    for (size_t i = 0; is_read && i < count; points += size[i++]) {
        if (i == 0 || fills_islands) {
            dxf_write_head(out, "HATCH", head, (dxf_note){.chord_error = line->chord_error}, true);
            dxf_write_number(out->text, GROUP_Z, member_number(head, GROUP_Z, 0));
            dxf_write_number(out->text, GROUP_PATH_COUNT, fills_islands ? 1 : (double)count);
            is_read = job_continues(out->list->job);
        }
        /* A closed polyline with no bulges, and after its points, no source objects. */
        buffer_format(out->text, "92\n2\n72\n0\n73\n1\n93\n%zu\n", size[i]);
        dxf_write_flat_points(out->text, points, size[i]);
        buffer_text(out->text, "97\n0\n");
    }
    buffer_free(&sizes);
    return is_read;
}

/* The edges of its paths have points with the same code. */
static point3 mpolygon_offset(cursor members) {
    run after_paths;
    cursor in = members;
    return member_point(next_run(&in, GROUP_PATTERN_TYPE, &after_paths) ? after_paths.members
                                                                        : members,
                        GROUP_OFFSET_X);
}

static bool write_block(entity_writer *out, run record) {
    if (!dxf_count_copies(out->list->job, out->inserts, record, &out->copies)) return false;
    write_group(out->text, record.head);
    if (!dxf_write_block_name(out->list->job, out->blocks, record, out->text)) return false;
    for (group item; next_group(&record.members, &item);)
        if (item.code != GROUP_NAME) write_group(out->text, item);
    return true;
}

/* An insert's attributes are left out, as text is. Some programs write a count of 0 for one that is
 * no array, where GDAL would stop reading. */
static bool is_dropped(group item) {
    bool is_count = item.code == GROUP_COLUMN_COUNT || item.code == GROUP_ROW_COUNT;
    return item.code == GROUP_ATTRIBUTES_FOLLOW || (is_count && number_of(item) < 1);
}

/* Within a block that has a base point, GDAL misplaces an insert that is seen from below. So it is
 * written as the same insert seen from above, with these numbers negated. */
static bool write_insert(entity_writer *out, run entity) {
    static const struct {
        long code;
        double fallback;
    } mirrored[] = {{GROUP_X, 0},       {GROUP_Z, 0},     {GROUP_X_SCALE, 1},
                    {GROUP_Z_SCALE, 1}, {GROUP_ANGLE, 0}, {GROUP_COLUMN_SPACING, 0}};
    const size_t count = sizeof mirrored / sizeof *mirrored;
    point3 normal = member_normal(entity.members);
    bool is_from_below = normal.z < 0 && point3_is_upright(normal);
    write_group(out->text, entity.head);
    if (!dxf_write_block_name(out->list->job, out->blocks, entity, out->text)) return false;
    cursor in = entity.members;
    for (group item; next_group(&in, &item);) {
        if (item.code == GROUP_NAME || is_dropped(item)) continue;
        bool is_replaced = is_coordinate_of(item.code, GROUP_NORMAL_X);
        for (size_t i = 0; i < count; i++) is_replaced |= item.code == mirrored[i].code;
        if (!is_from_below || !is_replaced) write_group(out->text, item);
    }
    for (size_t i = 0; is_from_below && i < count; i++)
        dxf_write_number(out->text, mirrored[i].code,
                         -member_number(entity.members, mirrored[i].code, mirrored[i].fallback));
    return true;
}

static bool write_shape(entity_writer *out, chain *line, run entity, cursor vertices) {
    group type = entity.head;
    cursor members = entity.members;
    if (is_one_of(type, "LINE SOLID TRACE ")) return write_straight(out, line, entity);
    if (is_one_of(type, "LWPOLYLINE ")) return write_polyline(out, line, members, members, false);
    if (is_one_of(type, "POLYLINE ")) return write_old_polyline(out, line, entity, vertices);
    if (is_one_of(type, "HATCH ")) return write_hatch(out, line, members, (point3){0});
    if (is_one_of(type, "MPOLYGON "))
        return write_hatch(out, line, members, mpolygon_offset(members));
    if (is_one_of(type, "ARC CIRCLE "))
        return write_arc(out, line, members, is_one_of(type, "CIRCLE "));
    bool is_read = is_one_of(type, "SPLINE HELIX ")
                       ? add_spline(line, cut_at(members, GROUP_HELIX_VERSION))
                       : is_one_of(type, "ELLIPSE ") && add_ellipse(line, members);
    if (is_read)
        dxf_write_chain(out, line, members, (dxf_note){.chord_error = line->chord_error}, false);
    return is_read;
}

bool dxf_write_entity(entity_writer *out, run entity, cursor vertices) {
    out->needs_ruler |= is_one_of(entity.head, "INSERT BLOCK ENDSEC ");
    if (is_one_of(entity.head, "ENDBLK ENDSEC ")) out->copies = 1;
    if (is_one_of(entity.head, "INSERT ")) return write_insert(out, entity);
    if (is_one_of(entity.head, "BLOCK ")) return write_block(out, entity);
    if (is_one_of(entity.head, "MESH ")) return dxf_write_mesh(out, entity.members);
    if (is_one_of(entity.head, "3DFACE MLINE ENDBLK ENDSEC ")) {
        write_run(out->text, entity);
        /* GDAL takes the next record's start for a part that a damaged MLINE lacks. */
        if (is_one_of(entity.head, "MLINE ")) buffer_text(out->text, "0\nIGNORED\n");
        return true;
    }
    chain line = {.list = out->list};
    bool written = write_shape(out, &line, entity, vertices);
    buffer_free(&line.points);
    return written;
}
