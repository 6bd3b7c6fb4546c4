#include "core/cost/route.h"

double route_objective(const objective *aim, const route *way, gear before, gear after) {
    double total = 0;
    for (size_t i = 1; i < way->count; i++) {
        step motion = step_between(aim->problem->rules.drive.type, way->at[i - 1], way->at[i]);
        gear now = gear_of_step(&motion);
        total += step_objective(aim, &motion) + (now * before < 0 ? aim->cusp : 0);
        if (now != NO_GEAR) before = now;
    }
    return total + (before * after < 0 ? aim->cusp : 0);
}
