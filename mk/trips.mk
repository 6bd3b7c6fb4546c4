# The tests of whole trips, and of the library's examples.

PYTEST_PATHS += tests/trips
UNIT_LDFLAGS_test_trip_faults := -Wl,--wrap=malloc,--wrap=calloc,--wrap=realloc,--wrap=free
TEST_TARGETS += test-library-examples

# Today's example, and release 0.1.0's as it was. Both end at the same pose.
LIBRARY_EXAMPLES := $(OUT)/examples/library $(OUT)/tests/data/released/library_0.1.0

$(LIBRARY_EXAMPLES): $(OUT)/%: %.c $(CORE_LIB)
	@mkdir -p $(@D)
	@$(LINK) -std=c11 $(WARNINGS) -Icore $^ -lm -o $@

.PHONY: test-library-examples
test-library-examples: $(LIBRARY_EXAMPLES)
	@for example in $^; do $$example > $$example.out && \
		test "$$(tail -n 1 $$example.out)" = '10 2 0' || { echo "$$example failed"; exit 1; }; done
