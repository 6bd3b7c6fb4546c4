#include "server/import/vector/roles.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "server/import/options.h"
#include "server/import/vector/filter.h"
#include "server/import/vector/geometry.h"
#include "server/import/vector/units.h"

/* For each feature, whether the boundary option, any select, or the present filter matches it. */
typedef struct {
    feature_list *list;
    bool *floor, *selected, *matched;
} choice;

/* Keeps of the floor those features whose flag has the wanted value, and returns how many it lost.
 * A filter that would leave no floor at all is about the obstacles only, as in `--select kind=rack`
 * or `--exclude kind=floor`. */
static size_t narrow_floor(const choice *chosen, const bool *flags, bool wanted) {
    size_t kept = 0, lost = 0;
    for (size_t i = 0; i < chosen->list->count; i++) kept += chosen->floor[i] && flags[i] == wanted;
    for (size_t i = 0; kept && i < chosen->list->count; i++) {
        lost += chosen->floor[i] && flags[i] != wanted;
        chosen->floor[i] = chosen->floor[i] && flags[i] == wanted;
    }
    return lost;
}

static bool apply_select(const choice *chosen) {
    feature_list *list = chosen->list;
    if (!list->job->values[PART_SELECT]) return true;
    if (!filter_match(list, PART_SELECT, list->job->values[PART_SELECT], chosen->selected))
        return false;
    for (size_t i = 0; i < list->count; i++)
        if (!chosen->selected[i]) list->features[i].role = ROLE_LEFT_OUT;
    size_t lost = narrow_floor(chosen, chosen->selected, true);
    return !lost || job_warn(list->job,
                             "boundary: select matches only some of its features, so the others "
                             "(%zu) are no floor",
                             lost);
}

static bool warn_of_excluded_floor(const choice *chosen, const char *line) {
    for (size_t i = 0; i < chosen->list->count; i++)
        if (chosen->floor[i] && chosen->matched[i])
            return job_warn(
                chosen->list->job,
                "exclude: %.60s matches every feature of the boundary, which stays the floor",
                line);
    return true;
}

static bool apply_excludes(const choice *chosen) {
    feature_list *list = chosen->list;
    if (!list->job->values[PART_EXCLUDE]) return true;
    char *lines = strdup(list->job->values[PART_EXCLUDE]), *rest = lines;
    bool applied = job_allocated(list->job, lines);
    for (const char *line; applied && (line = strsep(&rest, "\n"));) {
        memset(chosen->matched, 0, list->count * sizeof *chosen->matched);
        applied = filter_match(list, PART_EXCLUDE, line, chosen->matched);
        for (size_t i = 0; i < list->count; i++)
            if (chosen->matched[i]) list->features[i].role = ROLE_LEFT_OUT;
        narrow_floor(chosen, chosen->matched, false);
        applied = applied && warn_of_excluded_floor(chosen, line);
    }
    free(lines);
    return applied;
}

static bool add_boundary(feature_list *list, const char *text) {
    rvg_ring ring;
    if (!option_ring(list->job, PART_BOUNDARY, text, &ring)) return false;
    rvg_point *points = (rvg_point *)ring.points;
    for (size_t i = 0; i < ring.count; i++) points[i] = units_convert(list, points[i]);
    list->number = 0;
    GEOSGeometry *line = geometry_make_line(list, ring, true);
    free(points);
    return line && features_add(list, (feature){.geometry = line, .role = ROLE_BOUNDARY});
}

static bool apply_filters(const choice *chosen, const char *boundary) {
    feature_list *list = chosen->list;
    /* Each is applied though another failed, so that a preview shows what it can. */
    bool has_floor = !boundary || filter_match(list, PART_BOUNDARY, boundary, chosen->floor);
    bool applied = apply_select(chosen) && apply_excludes(chosen);
    for (size_t i = 0; i < list->count; i++)
        if (chosen->floor[i]) list->features[i].role = ROLE_BOUNDARY;
    return has_floor && applied;
}

bool roles_assign(feature_list *list) {
    const char *boundary = list->job->values[PART_BOUNDARY];
    bool is_polygon = boundary && boundary[strspn(boundary, "\"'")] == '[';
    bool *flags = calloc(3 * list->count, sizeof *flags);
    bool assigned =
        job_allocated(list->job, flags) &&
        apply_filters(&(choice){list, flags, flags + list->count, flags + 2 * list->count},
                      is_polygon ? NULL : boundary);
    free(flags);
    return assigned && (!is_polygon || add_boundary(list, boundary));
}
