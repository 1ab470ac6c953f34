PYTHON ?= python3
BIN := .venv/bin
PYTEST := $(BIN)/pytest --numprocesses auto --maxprocesses 4 --dist loadgroup

# Each command installs only the extras that it needs, and leaves the mark .venv/.with-NAME.
EXTRAS_book :=
EXTRAS_lab := [lab]
EXTRAS_pdf := [pdf]
EXTRAS_tests := [cluster,dev,lab,pdf]
EXTRAS_all := [cluster,dev,lab,marking,pdf]

.PHONY: book preview pdf test test-slow test-all check lab bench install pins

book: .venv/.with-book
	$(BIN)/fiscalbook build

preview: .venv/.with-book
	$(BIN)/fiscalbook build --quick

# Typesets the last build, whatever its options. If there is none, it builds the book first.
pdf: .venv/.with-pdf
	test -d _build/html || $(BIN)/fiscalbook build
	$(BIN)/fiscalbook pdf

test: .venv/.with-tests
	$(PYTEST)

test-slow: .venv/.with-all
	$(PYTEST) -m slow

test-all: .venv/.with-all
	$(PYTEST) -m ""

check: .venv/.with-tests
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/lint-imports --no-cache
	$(BIN)/mypy

lab: .venv/.with-lab
	$(BIN)/fiscalbook lab

bench: .venv/.with-book .peers
	$(BIN)/python benchmarks/compare.py

# The Python peers live apart. If they cannot be installed, the benchmark reports them as skipped.
.peers: benchmarks/peers/requirements.txt
	$(PYTHON) -m venv .peers
	-.peers/bin/python -m pip install --quiet --requirement $<
	touch $@

install: .venv/.with-all

.venv/.with-%: pyproject.toml requirements-dev.txt
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "fiscalbook needs Python 3.11 or later. Name one: make PYTHON=python3.11")'
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	@echo "Installing into .venv what this command needs. That can take a minute or two."
	$(BIN)/python -m pip install --quiet --no-compile --constraint requirements-dev.txt --editable ".$(EXTRAS_$*)"
	touch $@

# Needs uv.
pins:
	uv pip compile --quiet --universal --no-header --no-annotate --python-version 3.11 \
		--all-extras pyproject.toml --output-file requirements-dev.txt
