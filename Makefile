# A thin front for CMake.

BUILD ?= build
JOBS ?= $(shell getconf _NPROCESSORS_ONLN)
MAKEFLAGS += --no-print-directory

.PHONY: all bench plots test format clean
.NOTPARALLEL:

all:
	@scripts/packages build
	@test -f $(BUILD)/Makefile || cmake -S . -B $(BUILD) -G "Unix Makefiles" --log-level=WARNING
	@cmake --build $(BUILD) --parallel $(JOBS) --target bitfloor bitfloor_static bitfloor_shared

# DATA, PLUGIN and CODEC reach the script through the environment, so that no shell reads them as code.
bench: all
	@scripts/packages plots
	@scripts/bench $(BUILD)/bitfloor results/latest
	@$(MAKE) plots

plots:
	@scripts/packages plots
	@scripts/quick-plots results/latest

test: all
	@scripts/packages plots test
	@cmake -S . -B $(BUILD) -DBITFLOOR_TESTS=ON --log-level=WARNING
	@cmake --build $(BUILD) --parallel $(JOBS)
	@ctest --test-dir $(BUILD) --parallel $(JOBS) --output-on-failure

format:
	git ls-files -z --cached --others --exclude-standard '*.c' '*.h' '*.cc' | xargs -0 clang-format -i

clean:
	rm -rf -- $(BUILD)
