PYTHON ?= python3
BIN := .venv/bin
C_SOURCES := $(shell find decoder labels -name '*.[ch]' -not -path '*/build/*' -not -path '*/node_modules/*')

.PHONY: setup test lint demo fuzz proto bench clean clean-kernels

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

fuzz: setup
	PYTHONPATH=tests $(BIN)/python -m fuzz.campaign build/fuzz --seconds 600

# Generated code may be no newer than the oldest protobuf runtime that pyproject.toml allows.
proto:
	$(PYTHON) -m venv build/protoc
	build/protoc/bin/pip install --quiet grpcio-tools==1.62.3
	build/protoc/bin/python -m grpc_tools.protoc -Iplanarlabels_decoder=proto \
		--python_out=decoder --pyi_out=decoder planarlabels_decoder/label.proto

bench: setup
	$(BIN)/pip install --quiet --editable '.[bench]'
	$(BIN)/python -m benchmarks

clean-kernels:
	find labels decoder -name __pycache__ -prune -exec rm -rf {} +

clean: clean-kernels
	rm -rf .venv build dist
