# `make demo` and `make test` do their own set-up. They need Python 3.11 or later.
PYTHON ?= $(shell command -v python3.11 || command -v python3)
VENV ?= .venv
BIN := $(VENV)/bin
PIP := $(BIN)/python -m pip install --quiet --disable-pip-version-check --constraint constraints.txt

.PHONY: demo test bench lint wheel-check windows faults clean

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
	$(BIN)/mypy --platform win32 --cache-dir .mypy_cache/win32
	$(BIN)/lint-imports

wheel-check: $(VENV)/.dev
	bash .ci/check-install $(BIN)/python

# A folder for an office with no internet. `make windows WINDOWS_PYTHON=3.13` is for another Python.
WINDOWS_PYTHON ?= 3.11
windows: $(VENV)/.dev
	rm -rf dist/nenkin-ledger-windows
	$(BIN)/python -m windows.bundle --python $(WINDOWS_PYTHON)

faults: $(VENV)/.dev
	$(BIN)/python -m tests.faults.ordeal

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
