#include "core/drive/driver.h"

#include "core/base/status.h"

/* In radii. A manoeuvre that the search priced this far above the cheapest is dropped unseen. */
#define HOPELESS 4
/* A rival is refined if its shortcuts leave it at most this far above the cheapest refined route:
 * as a share of that, and in radii. The last share applies to a differential robot and a long haul.
 */
#define RIVAL_SHARE 0.1
#define RIVAL_RADII 1.5
#define NARROWER_MARGIN 0.3
#define MAX_REFINED 3
/* Shortcuts and the optimizer take turns while the shortcuts gain this share. */
#define WORTHWHILE_GAIN 0.002
#define MAX_PASSES 4

static double cost_of_route(const objective *aim, curve_ends ends, const route *way) {
    return route_objective(aim, way, ends.before, ends.after);
}

static manoeuvre *cheapest(hybrid_search *search) {
    manoeuvre *best = NULL;
    for (manoeuvre *m = search->found; m < search->found + search->found_count; m++)
        if (!best || m->cost < best->cost) best = m;
    return best;
}

/* A manoeuvre is put out of the running by an infinite cost. */
rvg_status driver_choose(driver *work) {
    hybrid_search *search = &work->search;
    const objective *aim = search->aim;
    double most = search->found[0].cost + HOPELESS * aim->problem->scene.robot->radius;
    for (manoeuvre *m = search->found; m < search->found + search->found_count; m++) {
        if (m->cost > most) {
            m->cost = INFINITY;
            continue;
        }
        TRY(splice_shortcuts(&work->splicer, aim, search->ends, &m->way));
        m->cost = cost_of_route(aim, search->ends, &m->way);
        m->kind = kind_of_route(&m->way);
        for (manoeuvre *twin = search->found; twin < m; twin++)
            if (twin->kind == m->kind) (twin->cost <= m->cost ? m : twin)->cost = INFINITY;
    }
    manoeuvre *best = cheapest(search);
    best->cost = INFINITY;
    TRY_MEMORY(route_copy(&work->way, &best->way));
    return RVG_OK;
}

static rvg_status refine_one(driver *work, const objective *aim, curve_ends ends, route *way,
                             double *cost) {
    route_ends given = {ends.from.any_heading, ends.to.any_heading, ends.before, ends.after, NULL};
    for (int pass = 0; pass < MAX_PASSES; pass++) {
        TRY(optimize_route(&work->optimizer, aim, given, way));
        double before = *cost = cost_of_route(aim, ends, way);
        if (aim->room > 0) break; /* a shortcut would give up the distance that was just won */
        TRY(splice_shortcuts(&work->splicer, aim, ends, way));
        *cost = cost_of_route(aim, ends, way);
        if (!(*cost < before * (1 - WORTHWHILE_GAIN))) break;
    }
    return RVG_OK;
}

rvg_status driver_refine(driver *work, const objective *aim, curve_ends ends) {
    double least;
    TRY(refine_one(work, aim, ends, &work->way, &least));
    double margin = lesser(RIVAL_SHARE * least, RIVAL_RADII * aim->problem->scene.robot->radius);
    if (aim->problem->rules.drive.type == RVG_DIFFERENTIAL || work->search.is_long_haul)
        margin *= NARROWER_MARGIN;
    for (int i = 1; i < MAX_REFINED; i++) {
        manoeuvre *rival = cheapest(&work->search);
        if (!rival || rival->cost > least + margin) break;
        double cost;
        TRY(refine_one(work, aim, ends, &rival->way, &cost));
        rival->cost = INFINITY;
        if (cost >= least) continue;
        least = cost;
        TRY_MEMORY(route_copy(&work->way, &rival->way));
    }
    return RVG_OK;
}

size_t driver_bytes(const driver *work) {
    return hybrid_bytes(&work->search) + splicer_bytes(&work->splicer) +
           optimizer_bytes(&work->optimizer) + ARRAY_BYTES(work->way);
}

void driver_free(driver *work) {
    hybrid_free(&work->search);
    splicer_free(&work->splicer);
    optimizer_free(&work->optimizer);
    free(work->way.at);
}
