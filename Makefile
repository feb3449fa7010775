PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --constraint constraints.txt
FOLDERS = $(if $(DATA),--data "$(DATA)") $(if $(OUT),--out "$(OUT)")
REAL_DATA = $(or $(DATA),../shared/data/brazil)

.PHONY: help setup run serve test quick lint wheel bench accuracy dictionary clean

help: ## List the targets
	@awk -F ':.*## ' '/^[a-z]+:.*## / {printf "  make %-11s %s\n", $$1, $$2}' Makefile

setup: .venv/.dev ## Install Povo and its development tools into .venv

run: .venv/.povo ## Make the annual estimate [DATA=folder] [OUT=folder] [ARGS="--edition 2025"]
	@$(BIN)/povo run $(FOLDERS) $(ARGS)

serve: .venv/.povo ## Start the Prefect UI and the schedules [DATA=folder] [OUT=folder]
	@exec $(BIN)/povo serve $(FOLDERS) $(ARGS)

test: .venv/.dev ## Run the tests [ARGS="-k rounding"]
	$(BIN)/pytest --numprocesses 2 --dist loadfile $(ARGS)

quick: .venv/.dev ## Run the tests that need no server, browser, real data or whole runs
	$(BIN)/pytest --numprocesses 2 --dist worksteal --quick $(ARGS)

lint: .venv/.dev ## Check style, types and the direction of imports
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	cd .venv/src && ../bin/lint-imports --config ../../pyproject.toml

wheel: .venv/.povo ## Build the wheel into dist/
	rm -rf build dist
	$(BIN)/python -m pip wheel --quiet --no-deps --wheel-dir dist .

bench: .venv/.dev ## Measure speed and memory, each beside its baseline [DATA=real files] [MORE=ages]
	$(BIN)/python -m benchmarks.speed "$(REAL_DATA)" "$(or $(MORE),../shared/data/brazil-more)"

accuracy: .venv/.dev ## Rewrite the tables of docs/accuracy.md [DATA=real files]
	$(BIN)/python -m benchmarks.accuracy "$(REAL_DATA)"

dictionary: .venv/.povo ## Rewrite docs/dictionary.md from the schemas
	$(BIN)/python -m docs.dictionary

clean: ## Remove the environment and the caches, but no data and no results
	rm -rf .venv build dist *.egg-info .*_cache .hypothesis

# pip compiles bytecode as it installs, which Prefect's server needs to start quickly.
.venv/.povo: pyproject.toml constraints.txt
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Povo needs Python 3.11 or later: make PYTHON=python3.11 …")'
	@echo "Installing into .venv. This takes a few minutes, once."
	@test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	@$(INSTALL) --editable .
	@touch $@

# mypy cannot follow the editable install, so it gets the folders under their installed names.
.venv/.dev: .venv/.povo
	@$(INSTALL) --editable '.[dev]'
	@mkdir -p .venv/src/povo
	@ln -sfn ../../../povo/__init__.py .venv/src/povo/__init__.py
	@for folder in flows tasks demography sql schemas; do \
		ln -sfn ../../../$$folder .venv/src/povo/$$folder; done
	@touch $@
