/* cmocka, with the headers that it needs first. */
#ifndef TESTS_UNIT_CHECK_H
#define TESTS_UNIT_CHECK_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "core/geometry/vec.h"

#define COUNT(array) (sizeof(array) / sizeof *(array))
#define RING(points) ((rvg_ring){points, COUNT(points)})
#define TEST(name) static void name(__attribute__((unused)) void **unused)

#define assert_ok(call) assert_int_equal(call, RVG_OK)
#define assert_near(value, expected, tolerance)                                                    \
    assert_within(value, expected, tolerance, __FILE__, __LINE__)

static inline void assert_within(double value, double expected, double tolerance, const char *file,
                                 int line) {
    if (fabs(value - expected) <= tolerance) return;
    print_error("%.12g is not within %g of %.12g\n", value, tolerance, expected);
    _fail(file, line);
}

#endif
