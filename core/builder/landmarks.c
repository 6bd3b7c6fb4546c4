/* Components, and distances from a few far-flung nodes of each, with turning free. By the triangle
 * inequality those bound the length of any path from below, whatever a request's weights. */
#include "core/base/queue.h"
#include "core/base/sets.h"
#include "core/base/status.h"
#include "core/builder/draft.h"

typedef struct {
    build_job *job;
    rvg_graph *graph;
    ARRAY(box) components;
} survey;

/* All that the search reads of a node, packed, since it mostly waits on memory. */
typedef struct {
    float distance;
    uint32_t first_edge;
} label;

typedef struct {
    label *labels;
    min_queue queue;
    id_list here; /* nodes reached by turning alone */
    neighbour *nearest;
} scratch;

static rvg_status number_components(survey *v, uint32_t *sets) {
    const rvg_graph *graph = v->graph;
    uint32_t count = graph->header->nodes;
    TRY_MEMORY(RESERVE(v->components, 1));
    for (uint32_t i = 0; i < count; i++) {
        sets[i] = i;
        for (uint32_t k = graph->nodes[i].first_edge; k < graph->nodes[i + 1].first_edge; k++)
            if (edge_node(graph->edges[k]) < i) set_join(sets, i, edge_node(graph->edges[k]));
    }
    for (uint32_t i = 0; i < count; i++) {
        uint32_t root = set_root(sets, i);
        if (root == i) TRY_MEMORY(PUSH(v->components, EMPTY_BOX));
        uint32_t own =
            root == i ? (uint32_t)v->components.count - 1 : marks_of(graph, root)->component;
        marks_of(graph, i)->component = own;
        v->components.at[own] = box_with(v->components.at[own], graph->nodes[i].at);
    }
    return RVG_OK;
}

/* The corners first, then the middles of the sides. */
static vec ideal_place(box b, size_t landmark) {
    static const double places[MAX_LANDMARKS][2] = {{0, 0},   {1, 1},   {0, 1},  {1, 0},
                                                    {0.5, 0}, {0.5, 1}, {0, 0.5}};
    vec size = minus(b.high, b.low);
    return plus(b.low, (vec){size.x * places[landmark][0], size.y * places[landmark][1]});
}

static rvg_status seed(const survey *v, size_t landmark, scratch *work) {
    const rvg_graph *graph = v->graph;
    for (size_t i = 0; i < v->components.count; i++) work->nearest[i].distance = INFINITY;
    for (uint32_t i = 0; i < graph->header->nodes; i++) {
        uint32_t own = marks_of(graph, i)->component;
        double away =
            distance_squared(graph->nodes[i].at, ideal_place(v->components.at[own], landmark));
        if (away < work->nearest[own].distance) work->nearest[own] = (neighbour){i, away};
        work->labels[i] = (label){INFINITY, graph->nodes[i].first_edge};
    }
    work->labels[graph->header->nodes].first_edge = graph->header->edges;
    for (size_t i = 0; i < v->components.count; i++) {
        work->labels[work->nearest[i].node].distance = 0;
        TRY_MEMORY(queue_push(&work->queue, 0, work->nearest[i].node));
    }
    return RVG_OK;
}

static rvg_status relax_edges(const edge *edges, scratch *work, uint32_t first) {
    label *labels = work->labels;
    float own = labels[first].distance;
    TRY_MEMORY(PUSH(work->here, first));
    while (work->here.count > 0) {
        const label *from = &labels[work->here.at[--work->here.count]];
        for (const edge *e = edges + from->first_edge, *end = edges + from[1].first_edge; e < end;
             e++) {
            bool moves = kind_of(*e) == MOVE;
            float further = own + (moves ? e->size : 0);
            uint32_t to = edge_node(*e);
            if (further >= labels[to].distance) continue;
            labels[to].distance = further;
            __builtin_prefetch(edges + labels[to].first_edge);
            TRY_MEMORY(moves ? queue_push(&work->queue, further, to) : PUSH(work->here, to));
        }
    }
    return RVG_OK;
}

static rvg_status measure(const survey *v, size_t landmark, scratch *work) {
    TRY(seed(v, landmark, work));
    for (size_t pops = 1; work->queue.count > 0; pops++) {
        uint32_t next;
        TRY_MEMORY(queue_pop(&work->queue, &next));
        if (work->queue.last.value == work->labels[next].distance)
            TRY(relax_edges(v->graph->edges, work, next));
        if (pops % 4096 == 0) TRY(cancel_status(v->job->options->cancel));
    }
    for (uint32_t i = 0; i < v->graph->header->nodes; i++)
        marks_of(v->graph, i)[1 + landmark].distance = work->labels[i].distance;
    return RVG_OK;
}

static rvg_status measure_landmark(void *context, size_t landmark) {
    const survey *v = context;
    scratch work = {.labels = allocate(v->graph->header->nodes + (size_t)1, sizeof(label)),
                    .nearest = allocate(v->components.count, sizeof(neighbour))};
    rvg_status status = work.labels && work.nearest ? measure(v, landmark, &work) : RVG_NO_MEMORY;
    free(work.labels);
    free(work.nearest);
    queue_free(&work.queue);
    free(work.here.at);
    return status;
}

rvg_status place_landmarks(build_job *job, rvg_graph *graph, double progress) {
    survey v = {.job = job, .graph = graph};
    uint32_t *sets = allocate(graph->header->nodes, sizeof *sets);
    rvg_status status = sets ? number_components(&v, sets) : RVG_NO_MEMORY;
    free(sets);
    if (status == RVG_OK)
        status = parallel_for(job, measure_landmark, &v, graph->header->landmarks, progress);
    free(v.components.at);
    return status;
}
