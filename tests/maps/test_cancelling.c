/* An import's long loops ask whether it is cancelled, and stop at the first yes. The questions are
 * counted, so no test depends on time. */
#include <stdlib.h>
#include <string.h>

#include "server/import/gdal/dxf.h"
#include "server/import/raster/outline.h"
#include "server/import/vector/repair.h"
#include "server/import/vector/wkt.h"
#include "tests/unit/check.h"

/* The rows of an image, or the parts of an entity: far more than the questions outside a loop. */
enum { STEPS = 20 };
/* Of a zigzag. Each edge lies above all others, so they make 4.5 million pairs that cost little. */
enum { ZIGZAG_EDGES = 3000 };

typedef struct {
    size_t asked, first_yes;
} questions;

static bool is_cancelled(void *context) {
    questions *count = context;
    return count->asked++ >= count->first_yes;
}

typedef bool work(import_job *job, const char *input);

static size_t run(work *task, const char *input, size_t first_yes, import_status expected) {
    questions count = {.first_yes = first_yes};
    import_result result = {.warnings = json_array()};
    import_job job = {.request = &(import_request){.cancel = {is_cancelled, &count}},
                      .result = &result};
    assert_int_equal(task(&job, input), expected == IMPORT_OK);
    assert_int_equal(job.status, expected);
    import_result_free(&result);
    return count.asked;
}

/* Cancels the task at each of its questions in turn, and frees the input. */
static void assert_cancels(work *task, buffer *input, size_t least_questions) {
    assert_false(input->failed);
    size_t count = run(task, input->data, SIZE_MAX, IMPORT_OK);
    assert_in_range(count, least_questions, SIZE_MAX);
    for (size_t i = 0; i < count; i++)
        assert_int_equal(run(task, input->data, i, IMPORT_CANCELLED), i + 1);
    buffer_free(input);
}

static bool read_image(import_job *job, const char *text) {
    grid image = {.job = job, .part = PART_IMAGE};
    bool read = grid_read_netpbm(&image, &(import_part){"image", text, strlen(text)});
    grid_free(&image);
    return read;
}

TEST(reading_a_pgm_asks_at_each_row) {
    buffer image = {0};
    buffer_format(&image, "P2 2 %d 255", STEPS);
    for (int i = 0; i < STEPS; i++) buffer_format(&image, " 0 255");
    assert_cancels(read_image, &image, STEPS);
}

static bool trace_column(import_job *job, const char *cells) {
    grid image = {.job = job, .width = 1, .height = STEPS, .cells = (uint8_t *)cells};
    outline shape;
    bool traced = outline_trace(&image, &shape);
    outline_free(&shape);
    return traced;
}

TEST(tracing_asks_at_each_row_of_both_passes) {
    buffer cells = {0};
    for (int i = 0; i < STEPS; i++) buffer_add(&cells, &(uint8_t){CELL_OCCUPIED}, 1);
    assert_cancels(trace_column, &cells, 2 * (size_t)STEPS);
}

static bool count_crossings(import_job *job, const char *wkt) {
    feature_list list;
    assert_true(features_open(&list, job, FORMAT_WKT));
    bool counted = wkt_add_feature(&list, wkt, NULL) &&
                   repair_is_affordable(&list, list.features->geometry, 1);
    features_close(&list);
    return counted;
}

TEST(counting_crossings_asks_at_each_million_pairs) {
    buffer wkt = {0};
    buffer_format(&wkt, "LINESTRING (0 0");
    for (int i = 1; i <= ZIGZAG_EDGES; i++) buffer_format(&wkt, ", %d %d", i % 2, i);
    buffer_format(&wkt, ")");
    assert_cancels(count_crossings, &wkt, ZIGZAG_EDGES * ZIGZAG_EDGES / 2 / 1000000);
}

static bool prepare_dxf(import_job *job, const char *text) {
    feature_list list;
    dxf_drawing drawing = {0};
    assert_true(features_open(&list, job, FORMAT_DXF));
    bool prepared = dxf_prepare(&list, &(import_part){"map", text, strlen(text)}, &drawing);
    dxf_free(&drawing);
    features_close(&list);
    return prepared;
}

/* The entity is its head, STEPS parts and its tail. A space stands for a line's end, and # for the
 * number of the part. */
static void assert_entity_cancels(const char *head, const char *part, const char *tail,
                                  size_t least_questions) {
    buffer text = {0};
    buffer_format(&text, "0 SECTION 2 ENTITIES 0 %s ", head);
    for (int i = 0; i < STEPS; i++)
        for (const char *at = part; *at; at++)
            if (*at == '#')
                buffer_format(&text, "%d", i);
            else
                buffer_add(&text, at, 1);
    buffer_format(&text, "%s0 ENDSEC 0 EOF ", tail);
    for (size_t i = 0; i < text.size; i++)
        if (text.data[i] == ' ') text.data[i] = '\n';
    assert_cancels(prepare_dxf, &text, least_questions);
}

TEST(a_dxf_asks_at_each_record_of_both_passes) {
    assert_entity_cancels("LINE", "0 LINE 11 # ", "", 2 * (size_t)STEPS);
}

TEST(a_spline_asks_at_each_span) {
    assert_entity_cancels("SPLINE 71 1", "10 # 20 0 ", "", STEPS - 1);
}

TEST(a_fitted_spline_asks_while_it_is_solved) {
    assert_entity_cancels("SPLINE 11 0 21 0 11 1 21 1", "", "", STEPS);
}

TEST(a_hatch_asks_at_each_edge_and_each_filled_loop) {
    assert_entity_cancels("HATCH 91 1 92 1", "72 1 10 # 11 # 21 1 ", "75 0 ", STEPS);
    assert_entity_cancels("HATCH 91 1", "92 2 10 # 10 # 20 1 10 -1 ", "75 2 ", STEPS);
}

TEST(a_mesh_asks_at_each_face) {
    assert_entity_cancels("MESH 10 0 10 1 10 0 20 1 93 0", "90 3 90 0 90 1 90 2 ", "", STEPS);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(reading_a_pgm_asks_at_each_row),
        cmocka_unit_test(tracing_asks_at_each_row_of_both_passes),
        cmocka_unit_test(counting_crossings_asks_at_each_million_pairs),
        cmocka_unit_test(a_dxf_asks_at_each_record_of_both_passes),
        cmocka_unit_test(a_spline_asks_at_each_span),
        cmocka_unit_test(a_fitted_spline_asks_while_it_is_solved),
        cmocka_unit_test(a_hatch_asks_at_each_edge_and_each_filled_loop),
        cmocka_unit_test(a_mesh_asks_at_each_face),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
