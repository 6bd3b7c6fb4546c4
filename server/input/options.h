/* The options of a plan, which a request or a robot's defaults may give. */
#ifndef RVGD_OPTIONS_H
#define RVGD_OPTIONS_H

#include "core/rvg.h"
#include "server/input/field.h"

enum { STANDARD_TIMEOUT_MS = 30000 };

typedef enum { MINIMIZE_COST, MINIMIZE_TIME } minimized;

/* The C type, the name, the reader, and the value when nobody gives one. For reverse_factor and
 * cusp_length that is the core's, which depends on the robot: see options_costs. */
#define OPTION_TABLE(X)                                                                            \
    X(double, alpha, read_size, 1)                                                                 \
    X(double, beta, read_size, 0)                                                                  \
    X(double, reverse_factor, read_factor, 0)                                                      \
    X(double, cusp_length, read_size, 0)                                                           \
    X(minimized, minimize, read_minimize, MINIMIZE_COST)                                           \
    X(int, resolution, read_resolution, 36)                                                        \
    X(int, max_resolution, read_resolution, 0)                                                     \
    X(bool, anytime, read_bool, false)                                                             \
    X(bool, refine, read_bool, true)                                                               \
    X(double, clearance, read_size, 0)                                                             \
    X(double, preferred_clearance, read_size, 0)                                                   \
    X(double, start_tolerance, read_size, 0)                                                       \
    X(double, via_tolerance, read_size, 0)                                                         \
    X(double, goal_tolerance, read_size, 0)                                                        \
    X(double, max_step, read_positive, 0)                                                          \
    X(double, timeout_ms, read_positive, STANDARD_TIMEOUT_MS)

typedef struct {
#define OPTION_VALUE(type, name, read, standard) type name;
    OPTION_TABLE(OPTION_VALUE)
#undef OPTION_VALUE
    struct {
#define OPTION_GIVEN(type, name, read, standard) bool name;
        OPTION_TABLE(OPTION_GIVEN)
#undef OPTION_GIVEN
    } given;
} plan_options;

/* Ends in NULL. */
extern const char *const option_names[];

bool read_resolution(const field *at, int *resolution);

/* Reads those members of an object that are options. The others get their standard values. */
bool read_options(const field *object, plan_options *options);

/* Takes from defaults what options does not give. Afterwards max_resolution is at least
 * resolution. Refuses options that contradict each other, with a pointer into the request. */
bool options_complete(plan_options *options, const plan_options *defaults, problem *why);

rvg_costs options_costs(const plan_options *options, const rvg_robot *robot);

#endif
