#include "server/input/options.h"

#include <math.h>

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

static bool read_factor(const field *at, double *factor) {
    return read_number(at, 1, RVG_MAX_COORDINATE, factor);
}

static bool read_minimize(const field *at, minimized *quantity) {
    static const char *const names[] = {[MINIMIZE_COST] = "cost", [MINIMIZE_TIME] = "time", NULL};
    int chosen;
    if (!read_choice(at, names, &chosen)) return false;
    *quantity = (minimized)chosen;
    return true;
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

rvg_costs options_costs(const plan_options *options, const rvg_robot *robot) {
    rvg_costs costs = rvg_default_costs(robot);
    costs.alpha = options->alpha;
    costs.beta = options->beta;
    if (options->given.reverse_factor) costs.reverse_factor = options->reverse_factor;
    if (options->given.cusp_length) costs.cusp_length = options->cusp_length;
    costs.preferred_clearance = options->preferred_clearance;
    costs.minimize_time = options->minimize == MINIMIZE_TIME;
    return costs;
}
