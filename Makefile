# `make demo` and `make test` do their own set-up. They need Python 3.11 or later.
PYTHON ?= $(shell command -v python3.11 || command -v python3)
VENV ?= .venv
BIN := $(VENV)/bin
PIP := $(BIN)/python -m pip install --quiet --disable-pip-version-check --constraint constraints.txt

.PHONY: demo test bench lint wheel-check clean

demo: $(VENV)/.runtime
	$(BIN)/nenkin demo

test: $(VENV)/.dev
	$(BIN)/pytest --numprocesses 2

bench: $(VENV)/.runtime
	$(PIP) --editable '.[bench]'
	$(BIN)/python -m benchmarks.ledger
	$(BIN)/python -m benchmarks.valuation

lint: $(VENV)/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

wheel-check: $(VENV)/.dev
	bash .ci/check-install $(BIN)/python

clean:
	rm -rf $(VENV) dist

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.runtime: pyproject.toml constraints.txt | $(BIN)/python
	$(PIP) --editable .
	@touch $@

$(VENV)/.dev: pyproject.toml constraints.txt | $(BIN)/python
	$(PIP) --editable '.[dev]'
	@touch $@ $(VENV)/.runtime
