#include "core/drive/driver.h"

#include "core/base/status.h"

/* A rival is refined if its shortcuts bring it within this share of the cheapest refined route. */
#define RIVAL_MARGIN 0.1
/* In radii. Refining gains about this much at a manoeuvre, however long the route is. */
#define MOST_GAIN 1.5
#define MAX_REFINED 3
/* Shortcuts and the optimizer take turns while the shortcuts gain this share. */
#define WORTHWHILE_GAIN 0.002
#define MAX_PASSES 4

static double cost_of_route(const objective *aim, curve_ends ends, const route *way) {
    return route_objective(aim, way, ends.before, ends.after);
}

rvg_status drive_search(driver *work, const objective *aim, curve_ends ends, double limit,
                        bool *is_best) {
    hybrid_search *search = &work->search;
    search->found_count = 0;
    *is_best = false;
    if (aim->is_uniform) {
        double cost = INFINITY;
        TRY(connect_poses(aim, ends, 1, &cost, &work->way));
        /* The curves are the shortest, but not always the cheapest where turning has a price. */
        *is_best = work->way.count > 0 && aim->turn == 0;
        if (work->way.count > 0) return RVG_OK;
    }
    TRY(hybrid_run(search, aim, ends, limit));
    manoeuvre *best = search->found;
    for (manoeuvre *m = search->found; m < search->found + search->found_count; m++) {
        if (m->cost > best->cost + 4 * aim->problem->scene.robot->radius && m != best) {
            m->cost = INFINITY;
            continue;
        }
        TRY(splice_shortcuts(&work->splicer, aim, ends, &m->way));
        m->cost = cost_of_route(aim, ends, &m->way);
        m->kind = kind_of_route(&m->way);
        for (manoeuvre *twin = search->found; twin < m; twin++)
            if (twin->kind == m->kind) *(twin->cost <= m->cost ? &m->cost : &twin->cost) = INFINITY;
        if (m->cost < best->cost) best = m;
    }
    TRY_MEMORY(route_copy(&work->way, &best->way));
    best->cost = INFINITY;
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

static manoeuvre *cheapest_rival(hybrid_search *search) {
    manoeuvre *best = NULL;
    for (manoeuvre *m = search->found; m < search->found + search->found_count; m++)
        if (!best || m->cost < best->cost) best = m;
    return best;
}

rvg_status drive_refine(driver *work, const objective *aim, curve_ends ends) {
    double first = cost_of_route(aim, ends, &work->way), least;
    TRY(refine_one(work, aim, ends, &work->way, &least));
    double margin = lesser(RIVAL_MARGIN * least, MOST_GAIN * aim->problem->scene.robot->radius);
    if (aim->problem->rules.drive.type == RVG_DIFFERENTIAL) margin *= 0.3;
    for (int i = 1; i < MAX_REFINED; i++) {
        manoeuvre *rival = cheapest_rival(&work->search);
        if (!rival || rival->cost > least + margin) break;
        (void)first;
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
