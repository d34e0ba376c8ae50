# Short commands for CMake and the scripts. docs/command-line.md describes the targets and their variables.

BUILD ?= build
THEME ?= light
FUZZ_SECONDS ?= 60
JOBS ?= $(shell getconf _NPROCESSORS_ONLN)
DRAW_LATEST = $(BUILD)/bitfloor report results/latest --out results/latest --theme $(THEME)
WRITE_PUBLISHED = python3 -B scripts/write_results.py $(BUILD) && scripts/draw-published $(BUILD)
# Follows a run. Status 1 means that a codec failed, and the report is then still drawn.
THEN_DRAW_LATEST = status=$$?; test $$status -gt 1 || $(DRAW_LATEST) --answers || exit; exit $$status
PEERS = $(BUILD)/peer-plugin
MAKEFLAGS += --no-print-directory

.PHONY: all bench peers peer-plugin plots history ratio-check ratio-accept sizes data package publish publish-peers test test-slow test-rust test-columnar test-peers fuzz format clean
.NOTPARALLEL:

all:
	@scripts/packages build
	@test -f $(BUILD)/Makefile || { echo "Building, which takes a minute or so..." >&2; \
	    scripts/quietly cmake -S . -B $(BUILD) -G "Unix Makefiles"; }
	@scripts/quietly cmake --build $(BUILD) --parallel $(JOBS) --target bitfloor bitfloor_static bitfloor_shared

# DATA, PLUGIN and CODEC reach the script through the environment, so that no shell reads them as code.
bench: all
	@scripts/packages plots
	@scripts/bench $(BUILD)/bitfloor results/latest; $(THEN_DRAW_LATEST)

peers: DRAW_LATEST += --no-highlight
peers: peer-plugin all
	@scripts/packages plots
	@scripts/bench-peers $(BUILD)/bitfloor results/latest $(PEERS)/peers.so; $(THEN_DRAW_LATEST)

peer-plugin:
	@scripts/packages build
	@scripts/build-peers $(PEERS)

plots: all
	@scripts/packages plots
	@test ! -f results/latest/results.csv || $(DRAW_LATEST)
	@scripts/draw-published $(BUILD)

publish: all
	@scripts/packages plots publish
	@test -n "$$DATA" || $(MAKE) data
	@scripts/bench $(BUILD)/bitfloor results/published
	@rm results/published/tables.txt
	@$(WRITE_PUBLISHED)

publish-peers: peer-plugin all data
	@scripts/packages plots publish
	@scripts/bench-peers $(BUILD)/bitfloor results/peers $(PEERS)/peers.so
	@rm results/peers/tables.txt
	@cp $(PEERS)/peers.txt results/peers/
	@$(WRITE_PUBLISHED)

history: all
	@scripts/packages plots
	@$(BUILD)/bitfloor history results/baseline.csv --out results/latest --theme $(THEME)

# Status 1 means that a codec failed. Its row is in the results, and the gate will name it.
sizes: all
	@$(BUILD)/bitfloor run --suite standard --no-time --out $(BUILD)/sizes >$(BUILD)/sizes.txt || test $$? = 1

CHECK = $(BUILD)/bitfloor check results/baseline.csv $(BUILD)/sizes --accept-with 'make ratio-accept'

ratio-check: sizes
	@$(CHECK) --format markdown >$(BUILD)/sizes/summary.md || test $$? = 1
	@$(CHECK)

ratio-accept: sizes
	@$(BUILD)/bitfloor baseline $(BUILD)/sizes --out results/baseline.csv

data:
	@scripts/packages data
	@scripts/fetch-data datasets/public.txt data

package: all
	@scripts/packages package
	@cd $(BUILD) && cpack

test: all
	@scripts/packages plots package test
	@scripts/quietly cmake -S . -B $(BUILD) -DBITFLOOR_TESTS=ON
	@scripts/quietly cmake --build $(BUILD) --parallel $(JOBS)
	@ctest --test-dir $(BUILD) --parallel $(JOBS) --output-on-failure

test-slow: test
	@$(BUILD)/tests/huge_streams

test-rust: all
	@scripts/packages test
	@scripts/quietly cmake -S . -B $(BUILD) -DBITFLOOR_TESTS=ON
	@scripts/quietly cmake --build $(BUILD) --parallel $(JOBS) --target test_rust_plugins
	@$(BUILD)/tests/test_rust_plugins

test-columnar: all
	@test -x $(BUILD)/columnar/bin/pip || python3 -m venv $(BUILD)/columnar
	@$(BUILD)/columnar/bin/pip install --quiet --disable-pip-version-check -r tests/columnar/requirements.txt
	@$(BUILD)/columnar/bin/python -B tests/columnar/test_columnar.py $(BUILD)/bitfloor

test-peers: all
	@scripts/build-peers $(PEERS) --lint
	@tests/peers/check.sh $(BUILD)/bitfloor $(PEERS)/peers.so

fuzz:
	@scripts/packages build fuzz
	@scripts/fuzz $(BUILD)-clang $(FUZZ_SECONDS)

format:
	git ls-files -z --cached --others --exclude-standard '*.c' '*.h' '*.cc' | xargs -0 clang-format -i

clean:
	rm -rf -- $(BUILD)
