# The benchmark, and the long runs that CI leaves out.

BENCH_PACKAGES := g++ libompl-dev libeigen3-dev nlohmann-json3-dev python3-matplotlib wrk
BENCH_CACHE ?= $(BUILD)/bench-cache
OMPL_BASELINE := $(BUILD)/ompl-baseline
RUN_PYTHON = PYTHONPATH=tests PYTHONDONTWRITEBYTECODE=1 $(PYTHON)

MYPY_PATHS += bench

.PHONY: bench bench-packages

bench-packages: test-packages
	@scripts/install-packages $(BENCH_PACKAGES)

# The peer may use every instruction of this machine; rvgd is the portable default build.
$(OMPL_BASELINE): $(wildcard bench/peer/*pp) | bench-packages
	@mkdir -p $(@D)
	@echo "compile bench/peer/baseline.cpp"
	@$(CXX) -std=c++17 -O3 -march=native -DNDEBUG -I. -isystem /usr/include/eigen3 \
		$(addprefix -isystem ,$(wildcard /usr/include/ompl-*)) bench/peer/baseline.cpp \
		-lompl -pthread -o $@

bench: $(DAEMON) $(OMPL_BASELINE) | bench-packages ## measure beside OMPL; BENCH=--help lists the options
	@$(RUN_PYTHON) -m bench --daemon $(DAEMON) --ompl $(OMPL_BASELINE) --out $(BUILD)/bench \
		--cache $(BENCH_CACHE) $(BENCH)
