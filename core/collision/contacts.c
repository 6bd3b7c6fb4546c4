#include "core/collision/contacts.h"

#include "core/base/status.h"

/* A sine. A side that is parallel to a corner's wall must count in spite of rounding. */
#define PARALLEL_SLACK 1e-9

static rvg_status add_wall(const wall *w, const piece *p, contact_list *contacts) {
    int low = 0, high = 0;
    for (int i = 1; i < p->count; i++) {
        double along = dot(w->normal, p->sides[i].at);
        if (along < dot(w->normal, p->sides[low].at)) low = i;
        if (along > dot(w->normal, p->sides[high].at)) high = i;
    }
    vec right = p->sides[low].at, left = p->sides[high].at;
    if (w->open_side <= 0)
        TRY_MEMORY(PUSH(*contacts,
                        (contact_edge){plus(w->a, right), plus(w->b, right), NULL, w->concave_a}));
    if (w->open_side >= 0)
        TRY_MEMORY(PUSH(*contacts,
                        (contact_edge){plus(w->b, left), plus(w->a, left), NULL, w->concave_b}));
    return RVG_OK;
}

static rvg_status add_corner(const corner *c, const piece *p, contact_list *contacts) {
    for (int i = 0; i < p->count; i++) {
        if (!cone_holds(c->normals, p->sides[i].normal, PARALLEL_SLACK)) continue;
        vec next = p->sides[i + 1 < p->count ? i + 1 : 0].at;
        TRY_MEMORY(PUSH(*contacts,
                        (contact_edge){plus(c->at, p->sides[i].at), plus(c->at, next), c, false}));
    }
    return RVG_OK;
}

rvg_status contacts_in_cell(const wall_index *index, uint32_t cell, const solid *body,
                            contact_list *contacts) {
    for (const piece *p = body->pieces.at; p < body->pieces.at + body->pieces.count; p++) {
        for (uint32_t i = index->corner_starts[cell]; i < index->corner_starts[cell + 1]; i++)
            TRY(add_corner(&index->corners[i], p, contacts));
        for (uint32_t i = index->wall_starts[cell]; i < index->wall_starts[cell + 1]; i++)
            TRY(add_wall(&index->walls[i], p, contacts));
    }
    return RVG_OK;
}
