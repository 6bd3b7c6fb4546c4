# The core's own tests, and those that judge its paths through the daemon.
UNIT_SUPPORT += tests/unit/worlds.c tests/unit/obvious.c
UNIT_LDFLAGS_test_allocation := -Wl,--wrap=malloc,--wrap=calloc,--wrap=realloc,--wrap=free
PYTEST_PATHS += tests/quality
TIDY_SOURCES += $(wildcard tests/unit/*.c)
