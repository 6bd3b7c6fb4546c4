#include "core/zones/track.h"

/* A track that misses an edge's end by this share of the edge is cut there all the same, so that
 * rounding cannot let it slip between two edges. */
#define END_SLACK 1e-6
/* Points of a piece at which its depth in a zone is tried. */
#define DEPTH_SAMPLES 8

/* Keeps the earliest crossings after the present piece, in order. */
static void note_crossing(step_pieces *pieces, const wall *edge, double t) {
    if (!(t > pieces->when.high && t < 1)) return;
    vec along = minus(edge->b, edge->a);
    vec at = plus(minus(position(pieces->motion->from), edge->a), step_offset(pieces->motion, t));
    if (fabs(dot(at, along) / dot(along, along) - 0.5) > 0.5 + END_SLACK) return;
    if (pieces->count == CROSSINGS_AT_ONCE && t >= pieces->crossings[pieces->count - 1].t) return;
    if (pieces->count < CROSSINGS_AT_ONCE) pieces->count++;
    int i = pieces->count - 1;
    for (; i > 0 && pieces->crossings[i - 1].t > t; i--)
        pieces->crossings[i] = pieces->crossings[i - 1];
    pieces->crossings[i] = (struct edge_crossing){t, edge->normal};
}

/* With u = tan(curl * t / 2), an arc meets a line where a quadratic in u is zero. Its roots are
 * taken in the form that stays exact as the arc straightens. */
static void cross_edge(step_pieces *pieces, const wall *edge) {
    const step *s = pieces->motion;
    double gap = dot(edge->normal, minus(edge->a, position(s->from)));
    double closing = dot(edge->normal, s->velocity);
    if (s->curl == 0) {
        if (closing != 0) note_crossing(pieces, edge, gap / closing);
        return;
    }
    double constant = -gap * s->curl;
    double square = 2 * dot(edge->normal, left_of(s->velocity)) + constant;
    double discriminant = closing * closing - square * constant;
    if (discriminant < 0) return;
    double q = -(closing + copysign(sqrt(discriminant), closing));
    double roots[] = {q / square, constant / q};
    for (int i = 0; i < 2; i++) {
        double t = 2 * atan(roots[i]) / s->curl;
        note_crossing(pieces, edge, t < 0 ? t + TAU / fabs(s->curl) : t);
    }
}

static void find_crossings(step_pieces *pieces) {
    const step *s = pieces->motion;
    pieces->next = pieces->count = 0;
    zone_search near = zones_near(pieces->zones, track_bounds(s), pieces->rules);
    for (const zone *z; (z = next_zone(&near));) {
        strip edges =
            strip_along(zone_edges(z), position(s->from), position(s->to), step_bend(s, 1, 0));
        for (const wall *edge; (edge = strip_next_wall(&edges));) cross_edge(pieces, edge);
    }
}

void pieces_begin(step_pieces *pieces, const rvg_zones *zones, const step *motion, unsigned rules) {
    pieces->zones = zones;
    pieces->motion = motion;
    pieces->rules = rules;
    pieces->when = (span){0, 0};
    find_crossings(pieces);
}

bool next_piece(step_pieces *pieces) {
    double begin = pieces->when.high;
    if (begin == 1) return false;
    struct edge_crossing end = {begin, {0, 0}};
    while (end.t == begin) {
        if (pieces->next == CROSSINGS_AT_ONCE) find_crossings(pieces);
        end = pieces->next < pieces->count ? pieces->crossings[pieces->next++]
                                           : (struct edge_crossing){1, {0, 0}};
    }
    pieces->when = (span){begin, end.t};
    pieces->normal = end.normal;
    pieces->middle = position(step_pose(pieces->motion, (begin + end.t) / 2));
    return true;
}

double weighted_length(const rvg_zones *zones, const step *motion) {
    if (!(zones_rules(zones) & RULE_COST) || motion->length == 0) return motion->length;
    double factor = 0;
    step_pieces pieces;
    for (pieces_begin(&pieces, zones, motion, RULE_COST); next_piece(&pieces);)
        factor += (pieces.when.high - pieces.when.low) * cost_factor_at(zones, pieces.middle);
    return factor * motion->length;
}

double travel_against(const step *motion, span when, vec direction) {
    if (motion->curl == 0)
        return greater(0, -dot(motion->move, direction)) * (when.high - when.low);
    /* An arc changes between with and against each half circle, where it runs square across. */
    double angle = atan2(cross(direction, motion->velocity), dot(direction, motion->velocity));
    double to_square = fmod(3 * PI / 2 - (motion->curl > 0 ? angle : -angle), PI);
    double against = 0, t = when.low;
    for (int half = 0; t < when.high; half++) {
        double end = lesser((to_square + half * PI) / fabs(motion->curl), when.high);
        if (end <= t) continue;
        against +=
            greater(0, dot(direction, minus(step_offset(motion, t), step_offset(motion, end))));
        t = end;
    }
    return against;
}

static bool goes_deeper(const zone *z, const step *motion, span when, double depth) {
    for (int i = 0; depth > 0 && i <= DEPTH_SAMPLES; i++) {
        double t = when.low + (when.high - when.low) * i / DEPTH_SAMPLES;
        if (disc_is_clear(zone_edges(z), position(step_pose(motion, t)), depth)) return true;
    }
    return depth <= 0;
}

static bool may_go_against(const rvg_zones *zones, const step *motion, double tolerance) {
    zone_search near = zones_near(zones, track_bounds(motion), RULE_ONE_WAY);
    for (const zone *z; (z = next_zone(&near));)
        if (travel_against(motion, (span){0, 1}, z->direction) > tolerance) return true;
    return false;
}

const zone *one_way_broken(const rvg_zones *zones, const step *motion, double tolerance,
                           double *t) {
    if (!may_go_against(zones, motion, tolerance)) return NULL;
    step_pieces pieces;
    for (pieces_begin(&pieces, zones, motion, RULE_ONE_WAY); next_piece(&pieces);) {
        zone_search near = zones_near(zones, (box){pieces.middle, pieces.middle}, RULE_ONE_WAY);
        for (const zone *z; (z = next_zone(&near));) {
            if (travel_against(motion, pieces.when, z->direction) <= tolerance ||
                !zone_holds(z, pieces.middle) || !goes_deeper(z, motion, pieces.when, tolerance))
                continue;
            if (t) *t = pieces.when.low;
            return z;
        }
    }
    return NULL;
}
