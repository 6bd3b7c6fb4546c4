#include "server/svg/motion.h"

#include <math.h>

#define PATH_COLOUR "#2563eb"
#define START_COLOUR "#059669"
#define GOAL_COLOUR "#db2777"

/* Outlines of the robot: how far apart they are in radii, the least pixels between two, and the
 * most in a picture. */
#define OUTLINE_SPACING 0.8
#define LEAST_SPACING 6.0
#define MOST_OUTLINES 400.0

/* An arc is drawn as chords, since renderers lose a nearly straight SVG arc to single precision.
 * They stray from it by this many pixels, or else there are this many. */
#define CHORD_ERROR 0.05
#define MOST_CHORDS 64.0

#define CHEVRON_SIZE 0.18 /* in radii */

/* The footprint, and a chevron at its origin that points forward. */
static void define_robot(svg_sheet *sheet, const svg_robot *robot) {
    svg_sheet about_origin = *sheet;
    about_origin.corner = (rvg_point){0, 0};
    double size = CHEVRON_SIZE * robot->radius * sheet->scale;
    buffer_format(sheet->out, "<defs><g id=\"robot\"><path d=\"");
    sheet_ring(&about_origin, robot->footprint);
    buffer_format(sheet->out,
                  "\"/><path id=\"heading\" fill=\"none\" stroke-opacity=\".9\" d=\"M0 %.4gL%.4g 0 "
                  "0 %.4g\"/></g></defs>\n",
                  -size, size, size);
}

static void draw_robot(svg_sheet *sheet, rvg_pose pose, rvg_motion motion) {
    buffer_format(sheet->out, "<use xlink:href=\"#robot\"");
    if (motion == RVG_REVERSE)
        buffer_format(sheet->out,
                      " fill=\"" MOTION_REVERSE_COLOUR "\" stroke=\"" MOTION_REVERSE_COLOUR "\"");
    sheet_transform(sheet, pose);
    buffer_format(sheet->out, "/>\n");
}

/* Spaced by how far the robot's outermost point may move, so that a turn on the spot shows. */
static void draw_outlines(svg_sheet *sheet, const rvg_trajectory *trajectory,
                          const svg_robot *robot) {
    const rvg_path *path = &trajectory->path;
    double total = trajectory->totals.length + robot->radius * trajectory->totals.rotation;
    double wanted = fmax(OUTLINE_SPACING * robot->radius, LEAST_SPACING / sheet->scale);
    int intervals = (int)fmin(ceil(total / wanted), MOST_OUTLINES);

    buffer_format(sheet->out, "<g id=\"outlines\" fill=\"" PATH_COLOUR "\" fill-opacity=\".06\" "
                              "stroke=\"" PATH_COLOUR "\" stroke-opacity=\".4\">\n");
    double passed = 0;
    int next = 1;
    for (size_t i = 0; i + 1 < path->count; i++) {
        rvg_pose from = path->poses[i], to = path->poses[i + 1];
        rvg_step step = rvg_step_between(robot->drive, from, to);
        double reach = step.length + robot->radius * fabs(step.turn);
        for (; next < intervals && total * next / intervals < passed + reach; next++) {
            double t = (total * next / intervals - passed) / reach;
            draw_robot(sheet, rvg_step_pose(robot->drive, from, to, t), step.motion);
        }
        passed += reach;
    }
    buffer_format(sheet->out, "</g>\n");
}

static void add_point(svg_sheet *sheet, const char *before, rvg_pose pose) {
    rvg_point pixel = sheet_pixel(sheet, pose.x, pose.y);
    buffer_format(sheet->out, "%s%.6g,%.6g", before, pixel.x, pixel.y);
}

/* Ends a polyline with the origin's track from the pose `first` to the pose `last`. */
static void add_track(svg_sheet *sheet, const rvg_pose *poses, size_t first, size_t last,
                      rvg_drive_type drive) {
    add_point(sheet, " points=\"", poses[first]);
    for (size_t i = first; i < last && sheet_goes_on(sheet); i++) {
        rvg_step step = rvg_step_between(drive, poses[i], poses[i + 1]);
        double sagitta =
            drive == RVG_HOLONOMIC ? 0 : step.length * fabs(step.turn) / 8 * sheet->scale;
        int chords = (int)fmin(ceil(sqrt(sagitta / CHORD_ERROR)), MOST_CHORDS);
        for (int chord = 1; chord < chords; chord++)
            add_point(sheet, " ",
                      rvg_step_pose(drive, poses[i], poses[i + 1], (double)chord / chords));
        add_point(sheet, " ", poses[i + 1]);
    }
    buffer_format(sheet->out, "\"/>\n");
}

/* The whole track, and over it each stretch that is driven backward. */
static void draw_track(svg_sheet *sheet, const rvg_trajectory *trajectory, rvg_drive_type drive) {
    const rvg_path *path = &trajectory->path;
    buffer_format(sheet->out, "<polyline id=\"path\" fill=\"none\" stroke=\"" PATH_COLOUR
                              "\" stroke-width=\"2.5\"");
    add_track(sheet, path->poses, 0, path->count - 1, drive);
    buffer_format(sheet->out, "<g id=\"reverse\" fill=\"none\" stroke=\"" MOTION_REVERSE_COLOUR
                              "\" stroke-width=\"3.5\">\n");
    for (size_t first = 0, last; first + 1 < path->count && sheet_goes_on(sheet);
         first = last + 1) {
        for (last = first;
             last + 1 < path->count && trajectory->waypoints[last].motion == RVG_REVERSE;)
            last++;
        if (last == first) continue;
        buffer_format(sheet->out, "<polyline");
        add_track(sheet, path->poses, first, last, drive);
    }
    buffer_format(sheet->out, "</g>\n");
}

static void draw_vias(svg_sheet *sheet, const rvg_trajectory *trajectory) {
    buffer_format(sheet->out,
                  "<g id=\"vias\" fill=\"" PATH_COLOUR "\" stroke=\"" SHEET_PAPER "\">\n");
    for (size_t i = 0; i + 1 < trajectory->leg_count && sheet_goes_on(sheet); i++) {
        buffer_format(sheet->out, "<circle r=\"4.5\"");
        sheet_transform(sheet, trajectory->path.poses[trajectory->legs[i].pose]);
        buffer_format(sheet->out, "/>\n");
    }
    buffer_format(sheet->out, "</g>\n");
}

/* The arrowhead has a fixed size, so that a robot too small to see is still found. */
static void draw_end(svg_sheet *sheet, const char *id, const char *colour, rvg_pose pose) {
    buffer_format(sheet->out,
                  "<g id=\"%s\" fill=\"%s\" fill-opacity=\".25\" stroke=\"%s\" stroke-width=\"2\">"
                  "<title>%s</title>\n",
                  id, colour, colour, id);
    draw_robot(sheet, pose, RVG_FORWARD);
    buffer_format(sheet->out,
                  "<path d=\"M10 0-6 7-3 0-6-7Z\" fill-opacity=\"1\" stroke=\"" SHEET_PAPER
                  "\" stroke-width=\"1\"");
    sheet_transform(sheet, pose);
    buffer_format(sheet->out, "/></g>\n");
}

void motion_draw(svg_sheet *sheet, const rvg_trajectory *trajectory, const svg_robot *robot) {
    const rvg_path *path = &trajectory->path;
    define_robot(sheet, robot);
    draw_outlines(sheet, trajectory, robot);
    draw_track(sheet, trajectory, robot->drive);
    draw_vias(sheet, trajectory);
    draw_end(sheet, "start", START_COLOUR, path->poses[0]);
    draw_end(sheet, "goal", GOAL_COLOUR, path->poses[path->count - 1]);
}
