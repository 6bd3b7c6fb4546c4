# Map import: ROS metadata, PNG images and polygon repair.
BUILD_PACKAGES += libyaml-dev libpng-dev libgeos-dev
SERVER_LIBS += -lyaml -lpng -lgeos_c
TEST_PACKAGES += python3-pil
PYTEST_PATHS += tests/maps tests/fleet
MYPY_PATHS += examples/fleet_manager.py

.PHONY: bench-import
bench-import: $(DAEMON) | test-packages ## measure import and planning on the maps in ../shared
	@$(RUN_PYTHON) -m bench.imports $(abspath $(DAEMON))
