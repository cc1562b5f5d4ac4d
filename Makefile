PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check -c constraints.txt

COMPILED := build/venv/bin
SOURCES := exchange feeds gateways protocol strikebook building examples
SOURCE_FILES := $(shell find $(SOURCES) -type f -not -name '*.pyc') setup.py pyproject.toml

.PHONY: run test lint generate docs wheel test-wheel bench compare mutate soak clean

run: .venv/.run
	@$(BIN)/strikebook serve --edition 2026 $(ARGS)

test: .venv/.dev
	$(BIN)/pytest -n 4 --dist worksteal -m "not slow" $(ARGS)

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

generate: .venv/.dev
	$(BIN)/python -m protocol.generator
	$(BIN)/python -m tests.support.reference

docs: .venv/.dev
	$(BIN)/mkdocs build
	@echo "The manual is in build/site/index.html"
wheel: build/.wheel
	@ls dist/*.whl

# From a folder without the sources, so that only the wheel can be imported.
test-wheel: build/.venv
	rm -rf build/tests && mkdir build/tests
	cp -r Makefile README.md deploy examples pyproject.toml tests build/tests
	$(BIN)/python building/backend.py build/tests/tests
	ln -s ../../docs build/tests/docs
	cd build/tests && ../venv/bin/strikebook --version | grep compiled
	cd build/tests && ../venv/bin/pytest -n 4 --dist worksteal $(ARGS)

bench: .venv/.bench build/.venv
	$(BIN)/python -m bench --python $(BIN)/python --python $(COMPILED)/python $(ARGS)

compare: .venv/.dev
	$(BIN)/python -m tests.compare $(ARGS)

mutate: .venv/.dev
	$(BIN)/python -m tests.support.mutate $(ARGS)

soak: .venv/.dev
	$(BIN)/python -m tests.support.soak
	$(BIN)/python -m tests.support.soak --dense
	$(BIN)/python -m tests.support.fuzz
	$(BIN)/python -m tests.support.kills

clean:
	rm -rf .venv build dist *.egg-info

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(0 if sys.version_info >= (3, 11) else \
		"Strikebook needs Python 3.11 or later: try make PYTHON=python3.12")'
	$(PYTHON) -m venv .venv || { rm -rf .venv; exit 1; }

.venv/.run: pyproject.toml constraints.txt | $(BIN)/python
	$(INSTALL) -e .
	@touch $@

.venv/.dev: pyproject.toml constraints.txt | $(BIN)/python
	$(INSTALL) -e '.[dev]'
	@touch $@ .venv/.run

.venv/.bench: .venv/.run
	$(INSTALL) -e '.[bench]'
	@touch $@

build/.wheel: $(SOURCE_FILES) | .venv/.dev
	rm -rf dist && mkdir -p build
	STRIKEBOOK_COMPILE=1 $(BIN)/python -m pip wheel --quiet --disable-pip-version-check \
		--no-build-isolation --no-deps --wheel-dir dist .
	@touch $@

build/.venv: build/.wheel
	$(PYTHON) -m venv build/venv
	$(COMPILED)/python -m pip uninstall --quiet --yes strikebook
	$(COMPILED)/python -m pip install --quiet --disable-pip-version-check -c constraints.txt \
		"$$(ls dist/*.whl)[dev]"
	@touch $@
