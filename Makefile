PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test test-slow lint test-bounds test-install test-lowest test-roads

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

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml | $(BIN)/python
	$(BIN)/pip install --quiet --editable .
	@touch $@

.venv/installed-dev: pyproject.toml | $(BIN)/python
	$(BIN)/pip install --quiet --editable '.[dev]'
	@touch $@ .venv/installed
