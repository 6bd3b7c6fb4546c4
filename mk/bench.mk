# The benchmark, and the long runs that CI leaves out.

BENCH_PACKAGES := g++ libompl-dev libeigen3-dev nlohmann-json3-dev python3-matplotlib wrk git
BENCH_CACHE ?= $(BUILD)/bench-cache
PEERS := $(BUILD)/peers
OMPL_BASELINE := $(PEERS)/ompl-baseline
RELEASE_COMMIT := 5013585
RELEASE := $(PEERS)/rvgd-$(RELEASE_COMMIT)
SCHEMATHESIS := $(BUILD)/schemathesis/bin/schemathesis

MYPY_PATHS += bench tests/endurance

.PHONY: bench bench-packages bench-peers soak schemathesis

bench-packages: test-packages
	@scripts/install-packages $(BENCH_PACKAGES)

# The peer may use every instruction of this machine; rvgd is the portable default build.
$(OMPL_BASELINE): $(wildcard bench/peer/*pp) | bench-packages
	@mkdir -p $(@D)
	@echo "compile bench/peer/baseline.cpp"
	@$(CXX) -std=c++17 -O3 -march=native -DNDEBUG -I. -isystem /usr/include/eigen3 \
		$(addprefix -isystem ,$(wildcard /usr/include/ompl-*)) bench/peer/baseline.cpp \
		-lompl -pthread -o $@

# Release 0.1.0, built by its own Makefile.
$(RELEASE): | bench-packages
	@git cat-file -e $(RELEASE_COMMIT) || \
		{ echo "The benchmark builds release 0.1.0 from a clone with its full history."; exit 1; }
	@rm -rf $@.source && mkdir -p $@.source
	@git archive $(RELEASE_COMMIT) | tar -x -C $@.source
	@$(MAKE) -C $@.source BUILD=build VARIANT=release all
	@mv $@.source/build/rvgd $@ && rm -rf $@.source

bench-peers: $(OMPL_BASELINE) $(RELEASE)

bench: $(DAEMON) bench-peers | bench-packages ## measure beside release 0.1.0 and OMPL; BENCH=--help lists the options
	@$(RUN_PYTHON) -m bench --daemon $(DAEMON) --release $(RELEASE) --ompl $(OMPL_BASELINE) \
		--out $(BUILD)/bench --cache $(BENCH_CACHE) $(BENCH)

soak: $(DAEMON) | test-packages ## plan, replace maps and evict for ten minutes; SOAK='--seconds N'
	@$(RUN_PYTHON) tests/endurance/soak.py $(DAEMON) $(SOAK)

$(SCHEMATHESIS):
	@scripts/install-packages python3-venv
	$(PYTHON) -m venv $(BUILD)/schemathesis
	$(@D)/pip install --quiet 'schemathesis>=4.32,<5'

schemathesis: $(DAEMON) $(SCHEMATHESIS) | test-packages ## send requests generated from openapi.yaml
	@$(RUN_PYTHON) tests/endurance/conformance.py $(DAEMON) $(SCHEMATHESIS) $(SCHEMATHESIS_FLAGS)
