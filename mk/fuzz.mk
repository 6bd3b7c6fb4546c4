# libFuzzer on every reader of outside bytes: tests/fuzz/fuzz_NAME.c is the target NAME. Inputs that
# reach new code stay in $(BUILD)/fuzz/corpus, and one that fails in $(BUILD)/fuzz/NAME-crash-*.

FUZZ ?= $(patsubst tests/fuzz/fuzz_%.c,%,$(wildcard tests/fuzz/fuzz_*.c))
FUZZ_SECONDS ?= 600
FUZZ_FLAGS ?= -max_total_time=$(FUZZ_SECONDS)
REPEATABLE := -seed=1 -use_cmp=0 -use_memmem=0 -reload=0
FUZZ_PACKAGES := clang libclang-rt-dev llvm

CI_TARGETS += fuzz-briefly
TIDY_SOURCES += $(wildcard tests/fuzz/*.c)
LINT_PACKAGES += libclang-rt-dev # the sanitizers' headers, which those include
MYPY_PATHS += tests/fuzz/seeds.py

.PHONY: fuzz fuzz-briefly fuzz-packages run-fuzzers

fuzz-packages: test-packages
	@scripts/install-packages $(FUZZ_PACKAGES)

fuzz: fuzz-packages ## fuzz each reader for FUZZ_SECONDS; FUZZ=NAME chooses
	@$(MAKE) VARIANT=fuzz run-fuzzers

# Tries the same inputs on every machine: comparison tracing would bring addresses into them.
fuzz-briefly: fuzz-packages ## fuzz each reader for a few seconds
	@$(MAKE) fuzz FUZZ='request environment import' FUZZ_FLAGS='$(REPEATABLE) -runs=10000'
	@$(MAKE) fuzz FUZZ='drawing listing image robot_file zone_set' FUZZ_FLAGS='$(REPEATABLE) -runs=3000'
	@$(MAKE) fuzz FUZZ='blob store' FUZZ_FLAGS='$(REPEATABLE) -runs=400'

$(OUT)/fuzz_%: $(call objects,tests/fuzz/fuzz_%.c tests/fuzz/fuzz.c tests/fuzz/importing.c) \
		$(SERVER_LIB) $(CORE_LIB)
	@$(LINK) -fsanitize=fuzzer $(filter %.o,$^) $(LIBS) -o $@

run-fuzzers: $(addprefix run-fuzzer-,$(FUZZ))

run-fuzzer-%: $(OUT)/fuzz_%
	@$(RUN_PYTHON) tests/fuzz/seeds.py $* $(OUT)/corpus/$*
	@$< $(FUZZ_FLAGS) -dict=$(OUT)/corpus/$*.dict -max_len=4096 -timeout=60 -close_fd_mask=2 \
		-artifact_prefix=$(OUT)/$*- $(OUT)/corpus/$* 2> $(OUT)/$*.log || \
		{ tail -n 60 $(OUT)/$*.log; exit 1; }
	@echo "fuzz $*: $$(tail -n 1 $(OUT)/$*.log)"
