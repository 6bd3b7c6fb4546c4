#include "server/svg/motion.h"

#include <math.h>

#define PATH_COLOUR "#2563eb"
#define START_COLOUR "#059669"
#define GOAL_COLOUR "#db2777"

/* Outlines of the robot: the least pixels between two, and the most in a picture. */
#define LEAST_SPACING 6.0
#define MOST_OUTLINES 400.0

static double turn_between(rvg_pose from, rvg_pose to) {
    return remainder(to.theta - from.theta, 2 * M_PI);
}

static double footprint_radius(rvg_ring footprint) {
    double radius = 0;
    for (size_t i = 0; i < footprint.count; i++)
        radius = fmax(radius, hypot(footprint.points[i].x, footprint.points[i].y));
    return radius;
}

static void define_robot(svg_sheet *sheet, rvg_ring footprint) {
    svg_sheet about_origin = *sheet;
    about_origin.corner = (rvg_point){0, 0};
    buffer_format(sheet->out, "<defs><path id=\"robot\" d=\"");
    sheet_ring(&about_origin, footprint);
    buffer_format(sheet->out, "\"/></defs>\n");
}

static void draw_robot(svg_sheet *sheet, rvg_pose pose) {
    buffer_format(sheet->out, "<use xlink:href=\"#robot\"");
    sheet_transform(sheet, pose);
    buffer_format(sheet->out, "/>\n");
}

/* Spaced by how far the robot's outermost point may move, so that a turn on the spot shows. */
static void draw_outlines(svg_sheet *sheet, const rvg_path *path, double radius) {
    rvg_travel travel = rvg_measure(path->poses, path->count);
    double total = travel.length + radius * travel.rotation;
    double wanted = fmax(0.8 * radius, LEAST_SPACING / sheet->scale);
    int intervals = (int)fmin(ceil(total / wanted), MOST_OUTLINES);

    buffer_format(sheet->out, "<g id=\"outlines\" fill=\"" PATH_COLOUR "\" fill-opacity=\".06\" "
                              "stroke=\"" PATH_COLOUR "\" stroke-opacity=\".4\">\n");
    double passed = 0;
    int next = 1;
    for (size_t i = 0; i + 1 < path->count; i++) {
        rvg_pose from = path->poses[i], to = path->poses[i + 1];
        double turn = turn_between(from, to);
        double step = hypot(to.x - from.x, to.y - from.y) + radius * fabs(turn);
        for (; next < intervals && total * next / intervals < passed + step; next++) {
            double t = (total * next / intervals - passed) / step;
            draw_robot(sheet, (rvg_pose){from.x + t * (to.x - from.x), from.y + t * (to.y - from.y),
                                         from.theta + t * turn});
        }
        passed += step;
    }
    buffer_format(sheet->out, "</g>\n");
}

static void draw_line(svg_sheet *sheet, const rvg_path *path) {
    buffer_format(sheet->out, "<polyline id=\"path\" fill=\"none\" stroke=\"" PATH_COLOUR
                              "\" stroke-width=\"2.5\" points=\"");
    for (size_t i = 0; i < path->count; i++) {
        rvg_point pixel = sheet_pixel(sheet, path->poses[i].x, path->poses[i].y);
        buffer_format(sheet->out, "%s%.6g,%.6g", i ? " " : "", pixel.x, pixel.y);
    }
    buffer_format(sheet->out, "\"/>\n");
}

/* The arrowhead has a fixed size, so that a robot too small to see is still found. */
static void draw_end(svg_sheet *sheet, const char *id, const char *colour, rvg_pose pose) {
    buffer_format(sheet->out,
                  "<g id=\"%s\" fill=\"%s\" fill-opacity=\".25\" stroke=\"%s\" stroke-width=\"2\">"
                  "<title>%s</title>\n",
                  id, colour, colour, id);
    draw_robot(sheet, pose);
    buffer_format(sheet->out,
                  "<path d=\"M10 0-6 7-3 0-6-7Z\" fill-opacity=\"1\" stroke=\"" SHEET_PAPER
                  "\" stroke-width=\"1\"");
    sheet_transform(sheet, pose);
    buffer_format(sheet->out, "/></g>\n");
}

void motion_draw(svg_sheet *sheet, const rvg_path *path, rvg_ring footprint) {
    define_robot(sheet, footprint);
    draw_outlines(sheet, path, footprint_radius(footprint));
    draw_line(sheet, path);
    draw_end(sheet, "start", START_COLOUR, path->poses[0]);
    draw_end(sheet, "goal", GOAL_COLOUR, path->poses[path->count - 1]);
}
