#include "tests/unit/obvious.h"

static vec next_of(const polygon *p, size_t i) {
    return p->points[(i + 1) % p->count];
}

static bool holds(const polygon *p, vec q) {
    double winding = 0;
    for (size_t i = 0; i < p->count; i++) {
        vec a = minus(p->points[i], q), b = minus(next_of(p, i), q);
        winding += atan2(cross(a, b), dot(a, b));
    }
    return fabs(winding) > PI;
}

static bool straddles(vec a, vec b, vec c, vec d) {
    return cross(minus(b, a), minus(c, a)) * cross(minus(b, a), minus(d, a)) < 0;
}

static double outline_distance(const polygon *p, const polygon *q) {
    double least = INFINITY;
    for (size_t i = 0; i < p->count; i++) {
        for (size_t k = 0; k < q->count; k++) {
            vec a = p->points[i], b = next_of(p, i), c = q->points[k], d = next_of(q, k);
            if (straddles(a, b, c, d) && straddles(c, d, a, b)) return 0;
            least = lesser(least, lesser(norm(from_segment(a, c, d)), norm(from_segment(c, a, b))));
        }
    }
    return least;
}

double obvious_room(const world *w, rvg_pose pose) {
    polygon body = w->footprint;
    for (size_t i = 0; i < body.count; i++)
        body.points[i] = plus(position(pose), rotate(body.points[i], rotation(pose.theta)));
    if (!holds(&w->boundary, body.points[0])) return 0;
    double room = outline_distance(&body, &w->boundary);
    for (const polygon *o = w->obstacles; o < w->obstacles + w->obstacle_count; o++) {
        if (holds(o, body.points[0]) || holds(&body, o->points[0])) return 0;
        room = lesser(room, outline_distance(&body, o));
    }
    return room;
}

#define MAX_PLACES ((MAX_OBSTACLES + 1) * MAX_POINTS * MAX_POINTS + 2)

static size_t list_places(const world *w, double theta, rvg_pose *places) {
    size_t count = 0;
    for (size_t o = 0; o <= w->obstacle_count; o++) {
        const polygon *p = o < w->obstacle_count ? &w->obstacles[o] : &w->boundary;
        for (size_t i = 0; i < p->count; i++) {
            for (size_t k = 0; k < w->footprint.count; k++) {
                vec arm = rotate(w->footprint.points[k], rotation(theta));
                places[count] = pose_at(minus(p->points[i], arm), theta);
                count += rvg_check_pose(&w->scene, places[count]) == RVG_OK;
            }
        }
    }
    return count;
}

double obvious_length(const world *w, rvg_pose start, vec goal) {
    rvg_pose places[MAX_PLACES] = {pose_at(goal, start.theta), start};
    double lengths[MAX_PLACES];
    bool done[MAX_PLACES] = {false};
    size_t count = 2 + list_places(w, start.theta, places + 2);
    for (size_t i = 0; i < MAX_PLACES; i++) lengths[i] = i == 1 ? 0 : INFINITY;
    for (;;) {
        size_t here = 0;
        for (size_t i = 1; i < count; i++)
            if (!done[i] && lengths[i] < lengths[here]) here = i;
        if (here == 0) return lengths[0];
        done[here] = true;
        for (size_t i = 0; i < count; i++) {
            rvg_pose step[] = {places[here], places[i]};
            double length = lengths[here] + distance(position(step[0]), position(step[1]));
            if (length < lengths[i] &&
                rvg_check_path(&w->scene, step, 2, (rvg_cancel){0}, NULL) == RVG_OK)
                lengths[i] = length;
        }
    }
}
