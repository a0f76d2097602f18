PYTHON ?= python3
BIN := .venv/bin
MARKS := not slow

# Most installed modules are never imported, so each is compiled on first use, and kept for the next process.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo test test-all lint bench bench-unseen bench-pruning bench-deciding model

demo: .venv/installed
	$(BIN)/sudocqual demo

test: .venv/installed
	OPENBLAS_NUM_THREADS=1 $(BIN)/pytest --numprocesses auto --maxprocesses 4 --dist loadgroup -m "$(MARKS)"

test-all: MARKS :=
test-all: test

lint: .venv/installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

model: .venv/installed
	OMP_NUM_THREADS=1 $(BIN)/python benchmarks/model.py

bench-unseen bench-pruning bench-deciding: bench-%: .venv/installed
	$(BIN)/python benchmarks/$*.py

bench: bench-unseen bench-pruning bench-deciding
	$(BIN)/python -m pip install --quiet --editable '.[bench]'
	$(BIN)/python benchmarks/accuracy.py
	$(BIN)/python benchmarks/linking.py
	$(BIN)/python benchmarks/partition.py
	$(BIN)/python benchmarks/look_up.py
	$(BIN)/python benchmarks/speed.py
	$(BIN)/python benchmarks/serving.py
	$(BIN)/python benchmarks/scale.py

.venv/installed: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --no-compile --editable '.[dev]'
	touch $@
