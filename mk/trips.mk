# The tests of whole trips.

PYTEST_PATHS += tests/trips
UNIT_LDFLAGS_test_trip_faults := -Wl,--wrap=malloc,--wrap=calloc,--wrap=realloc,--wrap=free
