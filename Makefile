# make run    serve the examples          make test   unit and API tests
# make        build build/rvgd            make lint   formatters and static checks
# make ci     all that .ci/run checks     make help   every target
#
# VARIANT chooses the compiler's settings: release (into $(BUILD)), or checked, asan, tsan or fuzz
# (each into $(BUILD)/VARIANT). Asserts are on in all but release, and the tests run on checked.
# Missing Debian packages are installed; INSTALL_PACKAGES=no only names them.
#
# Each mk/*.mk may add targets (a `## text` after one lists it in `make help`), and append to:
#   BUILD_PACKAGES, TEST_PACKAGES, LINT_PACKAGES   Debian packages; depend on build-packages,
#                                                  test-packages or lint-packages to get them
#   SERVER_LIBS        libraries that server/ links
#   UNIT_SUPPORT       .c files linked into every tests/unit/test_*.c program
#   UNIT_LDFLAGS       link flags of those; UNIT_LDFLAGS_test_NAME for one of them
#   PYTEST_PATHS       folders that `make test` gives to pytest; tests marked `shared` run only in
#                      `make test-shared`, and those marked `concurrency` run again under tsan
#   TEST_TARGETS, SHARED_TARGETS, LINT_TARGETS, CI_TARGETS   more steps of test, test-shared, lint, ci
#   TIDY_SOURCES       .c files for clang-tidy
#   MYPY_PATHS         Python files and folders for mypy
# They may use OUT, DAEMON, CORE_LIB, SERVER_LIB, COMPILE, LINK, LIBS, PYTEST, RUN_PYTHON and
# $(call objects,FILES.c); any .c file of the repository compiles to its object.

VERSION := 0.2.0
BUILD ?= build
VARIANT ?= release
JOBS ?= $(shell nproc)
LISTEN ?= 127.0.0.1:8080
PYTHON ?= /usr/bin/python3

ifeq ($(MAKELEVEL)$(filter -j%,$(MAKEFLAGS)),0)
MAKEFLAGS += -j$(JOBS)
endif
MAKEFLAGS += --no-builtin-rules --no-print-directory
.DEFAULT_GOAL := all
.DELETE_ON_ERROR:
.SECONDARY:

# ---- Compiler ----

SANITIZE := -fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer
FLAGS_release := -O2 -g -DNDEBUG
FLAGS_checked := -O2 -g
# A sanitizer's report needs only line numbers, and the rest is a third of its time to compile.
FLAGS_asan := -O1 -g1 $(SANITIZE)
FLAGS_tsan := -O1 -g1 -fsanitize=thread
FLAGS_fuzz := -O1 -g1 $(SANITIZE) -fsanitize=fuzzer-no-link
ifndef FLAGS_$(VARIANT)
$(error VARIANT is release, checked, asan, tsan or fuzz, not "$(VARIANT)")
endif
ifeq ($(VARIANT),fuzz)
CC := clang
endif

OUT := $(BUILD)$(if $(filter release,$(VARIANT)),,/$(VARIANT))
WARNINGS := -Wall -Wextra -Wshadow -Wstrict-prototypes -Wmissing-prototypes $(WERROR)
# Without fused multiply-adds, every machine computes the same paths.
LANGUAGE := -std=c11 -D_GNU_SOURCE -DRVGD_VERSION='"$(VERSION)"' -I. -pthread -ffp-contract=off \
	-fno-math-errno
COMPILE = $(CC) $(LANGUAGE) $(WARNINGS) $(FLAGS_$(VARIANT)) $(CPPFLAGS) $(CFLAGS)
LINK = $(CC) -pthread $(FLAGS_$(VARIANT)) $(CFLAGS) $(LDFLAGS)
LIBS = $(SERVER_LIB) $(CORE_LIB) $(SERVER_LIBS) -lm

# ---- Files ----

find = $(sort $(shell find $(wildcard $(1)) /dev/null -type f -name '$(2)'))
objects = $(patsubst %.c,$(OUT)/obj/%.o,$(1))

DAEMON := $(OUT)/rvgd
CORE_LIB := $(OUT)/librvg.a
SERVER_LIB := $(OUT)/libserver.a
PROMTOOL := $(BUILD)/promtool
CORE_SOURCES := $(call find,core,*.c)
SERVER_SOURCES := $(filter-out server/main.c,$(call find,server,*.c))
ASSETS := openapi.yaml $(call find,schema,*.sql) $(call find,schema,*.json) \
	$(foreach kind,html js css svg,$(call find,server/web,*.$(kind)))
UNIT_TESTS := $(patsubst %.c,$(OUT)/%,$(wildcard tests/unit/test_*.c))
SOURCE_FOLDERS := core server tests bench examples scripts docker packaging

BUILD_PACKAGES := gcc libc6-dev libmicrohttpd-dev libuv1-dev libjansson-dev libsqlite3-dev \
	libxxhash-dev
TEST_PACKAGES := libcmocka-dev python3-pytest python3-pytest-xdist python3-numpy python3-shapely \
	python3-yaml python3-jsonschema curl
LINT_PACKAGES := clang-format clang-tidy flake8 mypy python3-typeshed
SERVER_LIBS := -lmicrohttpd -luv -ljansson -lsqlite3 -lxxhash
PYTEST_PATHS := tests/api
TIDY_SOURCES := $(CORE_SOURCES) $(SERVER_SOURCES) server/main.c
MYPY_PATHS := $(call find,scripts,*.py) tests/support
PYTEST = RVGD=$(abspath $(DAEMON)) RVGD_VARIANT=$(VARIANT) PYTHONDONTWRITEBYTECODE=1 \
	PROMTOOL=$(abspath $(PROMTOOL)) $(PYTHON) -m pytest -n $(JOBS) $(PYTEST_FLAGS)
RUN_PYTHON = PYTHONPATH=tests PYTHONDONTWRITEBYTECODE=1 $(PYTHON)

include $(sort $(wildcard mk/*.mk))

# ---- Packages ----

.PHONY: build-packages test-packages lint-packages
build-packages:
	@scripts/install-packages $(BUILD_PACKAGES)
test-packages: build-packages
	@scripts/install-packages $(TEST_PACKAGES)
lint-packages: test-packages
	@scripts/install-packages $(LINT_PACKAGES)

$(PROMTOOL): | test-packages
	@scripts/fetch-promtool $@

# ---- Build ----

.PHONY: all run clean help FORCE
all: $(DAEMON) ## build the daemon

$(OUT)/obj/%.o: %.c Makefile | build-packages
	@mkdir -p $(@D)
	@echo "compile $<"
	@$(COMPILE) -MMD -MP -c $< -o $@

$(call objects,$(wildcard tests/unit/*.c)): | test-packages

# Changes when a file comes or goes, which no file's date shows.
$(OUT)/files: FORCE
	@mkdir -p $(@D)
	@echo $(CORE_SOURCES) $(SERVER_SOURCES) $(ASSETS) > $@.new
	@if cmp -s $@.new $@; then rm $@.new; else mv $@.new $@; fi

$(OUT)/asset_table.c: scripts/embed-assets $(ASSETS) $(OUT)/files
	@scripts/embed-assets $(ASSETS) > $@

$(CORE_LIB): $(call objects,$(CORE_SOURCES))
$(SERVER_LIB): $(call objects,$(SERVER_SOURCES) $(OUT)/asset_table.c)
$(CORE_LIB) $(SERVER_LIB): $(OUT)/files
	@rm -f $@
	@$(AR) rcs $@ $(filter %.o,$^)

$(DAEMON): $(call objects,server/main.c) $(SERVER_LIB) $(CORE_LIB)
	@echo "link $@"
	@$(LINK) $< $(LIBS) -o $@

run: $(DAEMON) ## serve a copy of the examples, on LISTEN
	@scripts/install-packages curl
	@scripts/serve-examples $(DAEMON) $(BUILD)/run $(LISTEN)

clean: ## remove all that was built
	rm -rf $(BUILD)

help: ## list the targets
	@sed -n 's/^\([a-z-]*\):.*## /\1\t/p' Makefile $(wildcard mk/*.mk) | sort | expand -t 20

# ---- Tests ----

.PHONY: test test-unit test-api test-shared test-asan test-tsan

$(UNIT_TESTS): $(OUT)/%: $(OUT)/obj/%.o $(call objects,$(UNIT_SUPPORT)) $(CORE_LIB)
	@mkdir -p $(@D)
	@$(LINK) $(UNIT_LDFLAGS) $(UNIT_LDFLAGS_$(@F)) $^ -lcmocka -lm -o $@

# One step at a time, so that tests do not compete for the cores and their output stays apart.
in_turn = @set -e; for step in $(1); do echo "== make $$step ($(VARIANT))"; began=$$(date +%s); \
	$(MAKE) $$step; echo "== make $$step ($(VARIANT)) took $$(($$(date +%s) - began)) s"; done

test: test-packages ## run every test that needs only this repository
ifeq ($(VARIANT),release)
	@$(MAKE) VARIANT=checked test
else
	+$(call in_turn,test-unit $(TEST_TARGETS) test-api)
endif

test-unit: $(addsuffix .run,$(UNIT_TESTS)) ## run the core's tests

# They run side by side, so each prints when it has ended.
$(OUT)/tests/unit/%.run: $(OUT)/tests/unit/%
	@$< > $<.log 2>&1; status=$$?; cat $<.log; exit $$status

test-api: $(DAEMON) | $(PROMTOOL) ## run pytest against the daemon; PYTEST_FLAGS chooses tests
	@$(PYTEST) -m 'not shared' $(PYTEST_PATHS)

test-shared: $(DAEMON) | test-packages ## run the tests that read outside data from ../shared
	@$(PYTEST) -m shared $(PYTEST_PATHS)
	+$(call in_turn,$(SHARED_TARGETS))

test-asan: ## run `make test` under AddressSanitizer and UBSan
	@$(MAKE) VARIANT=asan test

test-tsan: ## run the concurrency tests under ThreadSanitizer
	@$(MAKE) VARIANT=tsan test-concurrency

.PHONY: test-concurrency
test-concurrency: $(DAEMON) | test-packages
	@$(PYTEST) -m concurrency $(PYTEST_PATHS)

.PHONY: stored-data
stored-data: $(DAEMON) | test-packages ## before a release, keep its files for later versions to open
	@$(RUN_PYTHON) scripts/stored_data.py $(DAEMON) tests/data/stored/$(VERSION)

# ---- Static checks ----

.PHONY: lint lint-format lint-includes lint-tidy lint-python format ci
C_FILES := $(foreach kind,c h cpp,$(call find,$(SOURCE_FOLDERS),*.$(kind)))

lint: lint-format lint-includes lint-tidy lint-python $(LINT_TARGETS) ## run the formatters' and linters' checks

lint-format: | lint-packages
	@clang-format --dry-run --Werror $(C_FILES)

# A folder of the core includes only itself and those before it.
CORE_LAYERS := base geometry motion collision zones timing cost graph builder search refine guide \
	optimize drive plan trip

# tsort fails on a loop among the server's folders.
lint-includes:
	@set -e; allowed='rvg.h'; for layer in $(CORE_LAYERS); do allowed="$$allowed|$$layer/"; \
		if grep -rsE '^#include "' core/$$layer | grep -vE "\"core/($$allowed)"; then \
		echo "core/$$layer may include only: $$allowed"; exit 1; fi; done
	@for folder in $(filter-out rvg $(CORE_LAYERS),$(notdir $(patsubst %/,%,$(wildcard core/*/)))); do \
		echo "core/$$folder needs a place in CORE_LAYERS"; exit 1; done
	@! grep -rE '^#include "core/' server examples | grep -v '"core/rvg.h"'
	@grep -rE '^#include "' core server | \
		sed -nE 's,^(core|server/[a-z0-9]+)/[^:]*:#include "(core|server/[a-z0-9]+)/.*,\1 \2,p' | \
		tsort > /dev/null

lint-tidy: $(patsubst %.c,$(BUILD)/tidy/%.ok,$(TIDY_SOURCES))

# How far the analyzer follows one function's paths. Clang's own 225000 takes six times as long.
TIDY_NODES ?= 30000

$(BUILD)/tidy/%.ok: %.c $(filter %.h,$(C_FILES)) .clang-tidy | lint-packages
	@mkdir -p $(@D)
	@echo "tidy $<"
	@clang-tidy --quiet $< -- $(LANGUAGE) $(WARNINGS) -fno-caret-diagnostics \
		-Xclang -analyzer-config -Xclang max-nodes=$(TIDY_NODES)
	@touch $@

lint-python: | lint-packages
	@$(PYTHON) -m flake8 $(wildcard $(SOURCE_FOLDERS))
	@$(if $(strip $(MYPY_PATHS)),$(PYTHON) -m mypy --cache-dir $(BUILD)/mypy $(MYPY_PATHS))

format: | lint-packages ## format the C sources
	clang-format -i $(C_FILES)

ci: export WERROR := -Werror
ci: lint-packages ## run all that .ci/run checks
	+$(call in_turn,all lint test test-shared-if-there test-asan test-tsan $(CI_TARGETS))

.PHONY: test-shared-if-there
test-shared-if-there:
	@if [ -d ../shared ]; then $(MAKE) VARIANT=checked test-shared; \
	else echo "There is no ../shared, so the tests that read outside data are skipped."; fi

-include $(call find,$(OUT)/obj,*.d)
