#include "core/trip/resolution.h"

bool finer_may_help(rvg_status verdict) {
    return verdict == RVG_NO_PATH || verdict == RVG_CHECK_FAILED;
}

bool is_verdict(rvg_status status) {
    return status == RVG_OK || finer_may_help(status) || status == RVG_UNREACHABLE ||
           status == RVG_GAVE_UP || status == RVG_TRAPPED || status == RVG_ZONE_FORBIDS;
}

bool wants_finer(const trip_request *request, rvg_status verdict) {
    if (verdict != RVG_OK) return finer_may_help(verdict);
    /* A robot that cannot slide is planned over exact arcs, so its path would come out the same. */
    return request->anytime && is_holonomic(&request->problem);
}

bool graph_suits(const rvg_graph *graph, int resolution) {
    return graph && rvg_graph_describe(graph).resolution == resolution;
}

int next_resolution(const trip_request *request, int resolution) {
    if (resolution >= request->max_resolution) return 0;
    return 2 * resolution < request->max_resolution ? 2 * resolution : request->max_resolution;
}
