# `make run` prints the shortraker summary, and `make test` runs the tests. Both install first.
ifeq ($(OS),Windows_NT)
  PYTHON ?= python
  BIN ?= .venv/Scripts
else
  PYTHON ?= python3
  BIN ?= .venv/bin
endif
ASSESS ?= $(BIN)/assess
# Set INSTALLED to nothing to use an assess that is installed already.
INSTALLED ?= .venv/.installed
STOCKS := $(basename $(notdir $(wildcard configs/*.yaml configs/*.yml)))

.PHONY: run all test test-slow test-wine lint mutants bench validate docs rerun clean $(STOCKS)

run: bsai_shortraker

$(STOCKS): $(INSTALLED)
	@$(ASSESS) run $@ $(FLAGS)

all: $(INSTALLED)
	@$(ASSESS) run --all $(FLAGS)

test: .venv/.installed-test
	$(BIN)/python -m pytest -n 2 -m "not slow"

test-slow: .venv/.installed-test
	$(BIN)/python -m pytest -n 2 -m slow

# The quick tests on a Windows Python. `make test-wine FLAGS=tests/storage` runs a part of them.
test-wine:
	tests/wine.sh $(FLAGS)

lint: .venv/.installed-lint .venv/.installed-test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/check-jsonschema --builtin-schema vendor.github-workflows .github/workflows/*.yml
	$(BIN)/check-jsonschema --builtin-schema vendor.citation-file-format --force-filetype yaml CITATION.cff

# `make mutants FOLDER=report/tables` takes one folder. Without FOLDER, each is taken in turn.
mutants: .venv/.installed-mutants .venv/.installed-test
	$(BIN)/python tests/mutants.py $(FOLDER) $(FLAGS)

bench: .venv/.installed-test
	$(BIN)/python tests/benchmarks/bench.py $(FLAGS)

validate: $(INSTALLED)
	$(BIN)/python tests/validation.py

docs: $(INSTALLED)
	$(BIN)/python tests/config_reference.py

# Refresh the catch with the command in REFRESH, rerun what changed, and add the differences to
# the file SUMMARY. A stock that fails sets the exit code, after the others are reported.
SUMMARY ?= outputs/changes.md
rerun: $(INSTALLED)
	@sh -ec "$$REFRESH"
	@mkdir -p outputs; earlier=$$(mktemp -d); trap 'rm -rf "$$earlier"' EXIT; \
	cp -R outputs/. "$$earlier"; \
	$(ASSESS) run --all --changed $(FLAGS); status=$$?; \
	{ cat outputs/runs.md; echo; $(ASSESS) diff "$$earlier" outputs --markdown; } >> "$(SUMMARY)"; \
	exit $$status

clean:
	rm -rf outputs/*/ outputs/.assess outputs/index.html outputs/plan_team.* outputs/runs.md outputs/changes.md

.venv/.installed: pyproject.toml
	@echo "Installing assess in .venv" >&2
	@$(PYTHON) -m venv .venv
	@$(BIN)/python -m pip install --quiet --editable . >&2
	@touch $@

.venv/.installed-%: .venv/.installed
	@$(BIN)/python -m pip install --quiet --editable ".[$*]" >&2
	@touch $@
