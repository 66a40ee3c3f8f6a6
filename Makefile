# Each target does its own set-up in .venv. Choose the interpreter with PYTHON=python3.13.
# LAB_FLAGS, PYTEST_FLAGS and BENCH_FLAGS are passed on, as in: make lab LAB_FLAGS=--no-browser
PYTHON ?= python3
BIN := .venv/bin
KERNEL := $(wildcard alakazam/*/*.pxd)

.PHONY: lab test lint bench notebooks reference clean

lab: .venv/with-base
	$(BIN)/alakazam $(LAB_FLAGS)

test: .venv/with-test
	$(BIN)/python -m pytest $(PYTEST_FLAGS)

lint: .venv/with-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: .venv/with-bench
	PATH="$(abspath $(BIN)):$$PATH" $(BIN)/python -m tests.benchmarks $(BENCH_FLAGS)

# Run the tutorials again and store their output.
notebooks: .venv/with-base
	TQDM_DISABLE=1 $(BIN)/jupyter nbconvert --to notebook --execute --inplace \
		--ExecutePreprocessor.record_timing=False --CoalesceStreamsPreprocessor.enabled=True notebooks/*.ipynb

reference: .venv/with-base
	$(BIN)/python -m tests.reference

clean:
	rm -rf .venv build dist node_modules *.egg-info
	find alakazam -name '*.so' -delete

$(BIN)/python:
	$(PYTHON) -m venv .venv

# Installing compiles the kernel, so it is done again whenever the kernel's source changes.
.venv/with-%: pyproject.toml setup.py $(KERNEL) $(KERNEL:.pxd=.py) | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable ".$(if $(filter-out base,$*),[$*])"
	touch $@
