PYTHON ?= python3
BIN := .venv/bin
# One process for each core, and so one BLAS thread for each process.
PYTEST := OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 $(BIN)/python -m pytest -n auto

.PHONY: demo test quick lint wheel-check floors

demo: .venv/.run
	mkdir -p demo
	$(BIN)/bedmodel run cases/aghajani-water.toml -o demo/result.h5 --plot demo/profile.png

test: .venv/.dev
	$(PYTEST)

quick: .venv/.dev
	$(PYTEST) -m "not slow"

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

wheel-check: .venv/.dev
	bash scripts/check_wheel.sh $(abspath $(BIN))/python

floors: .venv/.dev .venv-floors/.installed
	$(BIN)/python scripts/check_floors.py .venv-floors/bin/python

.venv-floors/.installed: pyproject.toml scripts/floors.py
	$(PYTHON) -m venv --clear .venv-floors
	$(PYTHON) scripts/floors.py >.venv-floors/floors.txt
	.venv-floors/bin/python -m pip install --quiet --requirement .venv-floors/floors.txt
	touch $@

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/.run: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

.venv/.dev: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".[dev]"
	touch $@ .venv/.run
