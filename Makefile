PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test test-slow lint test-bounds test-install test-lowest test-roads test-records

demo: .venv/installed
	@$(BIN)/irpsim demo

test: .venv/installed-dev
	$(BIN)/pytest --numprocesses 2 --dist loadfile -m 'not slow'

test-slow: .venv/installed-dev
	$(BIN)/pytest --numprocesses 2 -m slow

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/biome ci --colors=off .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-logo

# Compiled code checks no index unless it is told to.
test-bounds: .venv/installed-dev
	NUMBA_BOUNDSCHECK=1 $(BIN)/pytest tests/solver/test_evaluator.py tests/solver/test_solve.py \
		tests/solver/test_odd_instances.py tests/solver/test_planted.py tests/solver/test_squads.py

test-install: .venv/installed-dev
	bash .ci/install-check $(BIN)/python

test-lowest: .venv/installed-dev
	bash .ci/lowest-check $(BIN)/python

test-roads:
	bash .ci/roads-check

# In a store of its own, filled from the organisers' zips in the folder that IRPSIM_DATA names.
test-records: .venv/installed-dev
	export IRPSIM_STORE=$$(mktemp -d); trap 'rm -r "$$IRPSIM_STORE"' EXIT; \
		$(BIN)/irpsim instances add "$$IRPSIM_DATA"/Instances_V1*.zip "$$IRPSIM_DATA"/Instances_B*.zip && \
		$(BIN)/python benchmarks/records.py check

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml | $(BIN)/python
	$(BIN)/pip install --quiet --editable .
	@touch $@

.venv/installed-dev: pyproject.toml | $(BIN)/python
	$(BIN)/pip install --quiet --editable '.[dev]'
	@touch $@ .venv/installed
