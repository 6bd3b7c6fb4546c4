#include "core/geometry/box_tree.h"

#include <float.h>

#include "core/base/status.h"

/* A long, slanted segment has a large box, so it is cut into parts: at most this many per segment
 * on average. */
#define PARTS_PER_SEGMENT 4
/* Relative to the coordinates. A part's box grows by this, since its ends are rounded. */
#define PART_ROUNDING (4 * DBL_EPSILON)

/* A complete binary tree in an array: the children of i are 2 i and 2 i + 1, and the leaves run
 * from `leaves` on. */
typedef struct {
    box *boxes;
    uint32_t *segment_of; /* per leaf */
    size_t leaves, steps;
    pair_visitor *visit;
    void *context;
    rvg_cancel cancel;
} box_tree;

static double part_length(const segment_ends *segments, size_t count) {
    box bounds = EMPTY_BOX;
    double total = 0;
    for (size_t i = 0; i < count; i++) {
        bounds = box_with(box_with(bounds, segments[i].a), segments[i].b);
        total += distance(segments[i].a, segments[i].b);
    }
    vec size = minus(bounds.high, bounds.low);
    double spacing = sqrt(size.x * size.y / count);
    return greater(greater(spacing, total / PARTS_PER_SEGMENT / count), DBL_MIN);
}

static size_t count_parts(segment_ends s, double length) {
    return (size_t)(distance(s.a, s.b) / length) + 1;
}

static rvg_status fill(box_tree *tree, const segment_ends *segments, size_t count) {
    double length = part_length(segments, count);
    for (size_t i = 0; i < count; i++) tree->leaves += count_parts(segments[i], length);
    TRY_MEMORY(tree->boxes = allocate(2 * tree->leaves, sizeof(box)));
    TRY_MEMORY(tree->segment_of = allocate(tree->leaves, sizeof(uint32_t)));
    for (size_t i = 0, leaf = 0; i < count; i++) {
        vec a = segments[i].a, b = segments[i].b;
        size_t parts = count_parts(segments[i], length);
        for (size_t k = 0; k < parts; k++, leaf++) {
            box part = box_of(between(a, b, (double)k / parts), between(a, b, (k + 1.0) / parts));
            tree->boxes[tree->leaves + leaf] = box_grown(part, PART_ROUNDING * (norm(a) + norm(b)));
            tree->segment_of[leaf] = (uint32_t)i;
        }
    }
    for (size_t i = tree->leaves - 1; i > 0; i--) {
        box right = tree->boxes[2 * i + 1];
        tree->boxes[i] = box_with(box_with(tree->boxes[2 * i], right.low), right.high);
    }
    return RVG_OK;
}

static rvg_status visit_between(box_tree *tree, size_t i, size_t j) {
    if (!boxes_meet(tree->boxes[i], tree->boxes[j])) return RVG_OK;
    if (++tree->steps % POLL_INTERVAL == 0) TRY(cancel_status(tree->cancel));
    size_t upper = i < j ? i : j, lower = i < j ? j : i;
    if (upper < tree->leaves) {
        TRY(visit_between(tree, 2 * upper, lower));
        return visit_between(tree, 2 * upper + 1, lower);
    }
    uint32_t a = tree->segment_of[i - tree->leaves], b = tree->segment_of[j - tree->leaves];
    return a == b ? RVG_OK : tree->visit(tree->context, a, b);
}

rvg_status visit_near_pairs(const segment_ends *segments, size_t count, pair_visitor *visit,
                            void *context, rvg_cancel cancel) {
    if (count == 0) return RVG_OK;
    box_tree tree = {.visit = visit, .context = context, .cancel = cancel};
    rvg_status status = fill(&tree, segments, count);
    /* Any two leaves part at exactly one node. */
    for (size_t i = 1; status == RVG_OK && i < tree.leaves; i++)
        status = visit_between(&tree, 2 * i, 2 * i + 1);
    free(tree.boxes);
    free(tree.segment_of);
    return status;
}
