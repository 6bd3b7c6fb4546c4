#include "core/zones/zones.h"

#include "core/base/status.h"
#include "core/geometry/ring.h"

/* Nodes are stored parent first, so a search needs no stack: it goes to the next or skips ahead. */
typedef struct {
    box bounds;
    unsigned rules;
    uint32_t after; /* the first node that is not below this one */
    const zone *leaf;
} tree_node;

struct rvg_zones {
    atomic_size_t references;
    rvg_zones *base;
    ARRAY(zone) own;
    ARRAY(tree_node) tree;
    /* These three include the base's. */
    size_t count;
    unsigned rules;
    double least_factor;
};

static int by_middle(const zone *a, const zone *b, vec axis) {
    int order = COMPARE(dot(axis, plus(a->area->bounds.low, a->area->bounds.high)),
                        dot(axis, plus(b->area->bounds.low, b->area->bounds.high)));
    return order ? order : COMPARE(a->number, b->number);
}
static int by_x(const void *a, const void *b) {
    return by_middle(a, b, (vec){1, 0});
}
static int by_y(const void *a, const void *b) {
    return by_middle(a, b, (vec){0, 1});
}

/* Halves the zones across the longer side of their bounds. The tree has room for all nodes. */
static void add_subtree(rvg_zones *zones, zone *first, size_t count) {
    tree_node *node = &zones->tree.at[zones->tree.count++];
    *node = (tree_node){.bounds = EMPTY_BOX, .leaf = count == 1 ? first : NULL};
    for (const zone *z = first; z < first + count; z++) {
        node->bounds = box_union(node->bounds, z->area->bounds);
        node->rules |= z->rules;
    }
    if (count > 1) {
        vec size = minus(node->bounds.high, node->bounds.low);
        qsort(first, count, sizeof *first, size.x > size.y ? by_x : by_y);
        add_subtree(zones, first, count / 2);
        add_subtree(zones, first + count / 2, count - count / 2);
    }
    node->after = (uint32_t)zones->tree.count;
}

static bool rules_in_range(const rvg_zone *given) {
    return given->speed >= 0 && isfinite(given->speed) && given->cost_factor >= 0 &&
           given->cost_factor <= RVG_MAX_COORDINATE &&
           (!given->one_way || isfinite(given->direction));
}

static unsigned rules_of(const rvg_zone *given) {
    return (given->blocked ? RULE_BLOCKED : 0) | (given->speed > 0 ? RULE_SPEED : 0) |
           (given->cost_factor > 0 ? RULE_COST : 0) | (given->one_way ? RULE_ONE_WAY : 0) |
           (given->blocked && !given->in_map ? RULE_UNMAPPED : 0);
}

static double thickness_of(const rvg_polygon *polygon, const rvg_map *area) {
    double enclosed = 0, perimeter = 0;
    for (size_t k = 0; k <= polygon->hole_count; k++) {
        rvg_ring ring = k ? polygon->holes[k - 1] : polygon->outer;
        vec_list points = {(vec *)ring.points, ring.count, 0};
        enclosed += (k ? -1 : 1) * fabs(ring_area(&points));
    }
    for (size_t i = 0; i < area->lines.walls.count; i++)
        perimeter += distance(area->lines.walls.at[i].a, area->lines.walls.at[i].b);
    return greater(0, 2 * enclosed / perimeter);
}

static rvg_status add_zones(rvg_zones *zones, const rvg_zone *given, size_t count,
                            rvg_fault *fault) {
    TRY_MEMORY(RESERVE(zones->own, count) && RESERVE(zones->tree, 2 * count));
    for (size_t i = 0; i < count; i++) {
        if (!rules_in_range(&given[i])) return RVG_BAD_ARGUMENT;
        zone z = {.number = zones->count++,
                  .rules = rules_of(&given[i]),
                  .speed = given[i].speed,
                  .cost_factor = given[i].cost_factor,
                  .direction = rotation(given[i].one_way ? given[i].direction : 0)};
        rvg_status status = rvg_map_create(NULL, &given[i].area, 1, &z.area, fault);
        if (status == RVG_BAD_GEOMETRY && fault) fault->obstacle = (ptrdiff_t)i;
        TRY(status);
        z.thickness = thickness_of(&given[i].area, z.area);
        zones->own.at[zones->own.count++] = z;
        zones->rules |= z.rules;
        if (z.rules & RULE_COST) zones->least_factor = lesser(zones->least_factor, z.cost_factor);
    }
    add_subtree(zones, zones->own.at, count);
    return RVG_OK;
}

rvg_status rvg_zones_create(rvg_zones *base, const rvg_zone *zones, size_t count, rvg_zones **made,
                            rvg_fault *fault) {
    *made = NULL;
    if (count >= INT32_MAX) return RVG_BAD_ARGUMENT;
    rvg_zones *all = allocate(1, sizeof *all);
    TRY_MEMORY(all);
    atomic_init(&all->references, 1);
    all->base = rvg_zones_retain(base);
    all->count = base ? base->count : 0;
    all->rules = zones_rules(base);
    all->least_factor = zones_least_factor(base);
    rvg_status status = count > 0 ? add_zones(all, zones, count, fault) : RVG_OK;
    if (status == RVG_OK)
        *made = all;
    else
        rvg_zones_release(all);
    return status;
}

rvg_zones *rvg_zones_retain(rvg_zones *zones) {
    if (zones) atomic_fetch_add(&zones->references, 1);
    return zones;
}

void rvg_zones_release(rvg_zones *zones) {
    while (zones && atomic_fetch_sub(&zones->references, 1) == 1) {
        rvg_zones *base = zones->base;
        for (size_t i = 0; i < zones->own.count; i++) rvg_map_release(zones->own.at[i].area);
        free(zones->own.at);
        free(zones->tree.at);
        free(zones);
        zones = base;
    }
}

unsigned zones_rules(const rvg_zones *zones) {
    return zones ? zones->rules : 0;
}

double zones_least_factor(const rvg_zones *zones) {
    return zones ? zones->least_factor : 1;
}

const zone *next_zone(zone_search *near) {
    for (; near->zones; near->zones = near->zones->base, near->next = 0) {
        while (near->next < near->zones->tree.count) {
            const tree_node *node = &near->zones->tree.at[near->next];
            bool matters = (node->rules & near->rules) && boxes_meet(node->bounds, near->window);
            near->next = matters ? near->next + 1 : node->after;
            if (matters && node->leaf) return node->leaf;
        }
    }
    return NULL;
}

double cost_factor_at(const rvg_zones *zones, vec p) {
    double highest = 0;
    zone_search near = zones_near(zones, (box){p, p}, RULE_COST);
    for (const zone *z; (z = next_zone(&near));)
        if (z->cost_factor > highest && zone_holds(z, p)) highest = z->cost_factor;
    return highest > 0 ? highest : 1;
}
