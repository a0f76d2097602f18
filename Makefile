PYTHON ?= python3
BIN := .venv/bin
MARKS := not long and not slow

# Most installed modules are never imported, so each is compiled on first use, and kept for the next process.
unexport PYTHONDONTWRITEBYTECODE

BENCHMARKS := $(addprefix bench-,unseen desk_error pruning deciding accuracy linking partition look_up speed serving reviewing workbench scale teams national_file)

.PHONY: demo test test-long test-all lint docs reference model names messages bench $(BENCHMARKS)

demo: .venv/installed
	$(BIN)/sudocqual demo

test: .venv/installed
	OPENBLAS_NUM_THREADS=1 $(BIN)/pytest --numprocesses auto --maxprocesses 4 --dist loadgroup -m "$(MARKS)"

test-long: MARKS := long and not slow
test-long: test

test-all: MARKS :=
test-all: test

lint: .venv/installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

docs: .venv/installed
	$(BIN)/mkdocs build --strict

reference: .venv/installed
	$(BIN)/python tools/reference.py

model: .venv/installed
	OMP_NUM_THREADS=1 $(BIN)/python benchmarks/model.py

names: .venv/installed
	$(BIN)/python tools/name_counts.py

messages: .venv/installed
	$(BIN)/python tools/messages.py

bench: $(BENCHMARKS)

$(BENCHMARKS): bench-%: .venv/installed
	$(BIN)/python benchmarks/$*.py

# These two run Splink beside the audit.
bench-accuracy bench-speed: .venv/peers

.venv/peers: .venv/installed
	$(BIN)/python -m pip install --quiet --editable '.[bench]'
	touch $@

.venv/installed: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --no-compile --editable '.[dev]'
	touch $@
