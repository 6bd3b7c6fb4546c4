# Map import: YAML, images and polygon repair. GDAL is optional, so only the tests install it.
BUILD_PACKAGES += libyaml-dev libpng-dev libjpeg-dev libgeos-dev
SERVER_LIBS += -lyaml -lpng -ljpeg -lgeos_c
TEST_PACKAGES += python3-pil gdal-bin
PYTEST_PATHS += tests/maps tests/fleet
MYPY_PATHS += examples/fleet_manager.py

.PHONY: bench-import
bench-import: $(DAEMON) | test-packages ## measure import and planning on the maps in PUBLISHED_MAPS
	@$(RUN_PYTHON) -m bench.imports $(abspath $(DAEMON))

TEST_TARGETS += test-import-cancelling
TIDY_SOURCES += tests/maps/test_cancelling.c

$(call objects,tests/maps/test_cancelling.c): | test-packages

$(OUT)/test_cancelling: $(call objects,tests/maps/test_cancelling.c) $(SERVER_LIB) $(CORE_LIB)
	@$(LINK) $< $(LIBS) -lcmocka -o $@

.PHONY: test-import-cancelling
test-import-cancelling: $(OUT)/test_cancelling ## check that an import's long loops can be cancelled
	@$<
