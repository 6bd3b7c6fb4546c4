#include "server/input/options.h"

#include <math.h>

#include "core/rvg.h"

#define BOTH_WEIGHTS_ZERO "cannot be 0 when beta is 0 too, because every path would cost nothing"
#define BELOW_RESOLUTION "must be at least resolution (%d), not %d"

const char *const option_names[] = {
#define OPTION_NAME(type, name, read, standard) #name,
    OPTION_TABLE(OPTION_NAME) NULL
#undef OPTION_NAME
};

static bool read_size(const field *at, double *size) {
    return read_number(at, 0, RVG_MAX_COORDINATE, size);
}

static bool read_positive(const field *at, double *size) {
    if (!read_number(at, -INFINITY, RVG_MAX_COORDINATE, size)) return false;
    return *size > 0 || field_refuse(at, "must be more than 0, not %.15g", *size);
}

bool read_resolution(const field *at, int *resolution) {
    size_t most = at->source->allowed->max_resolution;
    double layers;
    if (!read_whole(at, RVG_MIN_RESOLUTION, INFINITY, &layers)) return false;
    if (layers > (double)most)
        return field_exceeds(at, "--max-resolution", "is %.15g, but --max-resolution allows %zu",
                             layers, most);
    *resolution = (int)layers;
    return true;
}

bool read_options(const field *object, plan_options *options) {
    field member;
#define OPTION_READ(type, name, read, standard)                                                    \
    member = field_member(object, #name);                                                          \
    options->name = standard;                                                                      \
    options->given.name = member.value != NULL;                                                    \
    if (member.value && !read(&member, &options->name)) return false;
    OPTION_TABLE(OPTION_READ)
#undef OPTION_READ

    /* Only the standard resolution can be over the limit here. */
    int most = (int)object->source->allowed->max_resolution;
    if (options->resolution > most) options->resolution = most;

    member = field_member(object, "alpha");
    if (options->given.beta && options->alpha == 0 && options->beta == 0)
        return field_refuse(&member, BOTH_WEIGHTS_ZERO);
    member = field_member(object, "max_resolution");
    if (options->given.resolution && member.value && options->max_resolution < options->resolution)
        return field_refuse(&member, BELOW_RESOLUTION, options->resolution,
                            options->max_resolution);
    return true;
}

bool options_complete(plan_options *options, const plan_options *defaults, problem *why) {
    bool asked_for_most = options->given.max_resolution;
#define OPTION_INHERIT(type, name, read, standard)                                                 \
    if (!options->given.name) options->name = defaults->name;                                      \
    options->given.name |= defaults->given.name;
    OPTION_TABLE(OPTION_INHERIT)
#undef OPTION_INHERIT

    if (options->alpha == 0 && options->beta == 0)
        return refuse_at(why, PROBLEM_INVALID_REQUEST, "/alpha", "alpha " BOTH_WEIGHTS_ZERO);
    if (options->max_resolution >= options->resolution) return true;
    if (asked_for_most)
        return refuse_at(why, PROBLEM_INVALID_REQUEST, "/max_resolution",
                         "max_resolution " BELOW_RESOLUTION, options->resolution,
                         options->max_resolution);
    options->max_resolution = options->resolution;
    return true;
}
