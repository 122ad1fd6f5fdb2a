PYTHON ?= python3
BIN := .venv/bin
C_SOURCES := $(shell find decoder labels -name '*.[ch]' -not -path '*/build/*' -not -path '*/node_modules/*')

.PHONY: setup test lint demo bench clean

setup: .venv/native

.venv/installed: pyproject.toml
	test -x $(BIN)/python || $(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --editable '.[dev]'
	touch $@

.venv/native: .venv/installed setup.py $(C_SOURCES)
	$(BIN)/python setup.py --quiet build_ext --inplace --force
	touch $@

test: setup
	$(BIN)/pytest --numprocesses 2

lint: setup
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

demo: setup
	PATH="$(abspath $(BIN)):$$PATH" sh examples/demo.sh build/demo

bench: setup
	$(BIN)/pip install --quiet --editable '.[bench]'
	$(BIN)/python -m benchmarks

clean:
	rm -rf .venv build dist
	find labels decoder -name __pycache__ -prune -exec rm -rf {} +
