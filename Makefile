PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
# The workers fill the cores, and NumPy's own threads would only spin.
PYTEST := OPENBLAS_NUM_THREADS=1 $(BIN)/pytest -n auto --maxprocesses 4
KERNELS := $(wildcard ltrc/kernels/*.pyx ltrc/kernels/*.pxd ltrc/kernels/*.h)

.PHONY: run test test-slow install dev lint bench speedup clean

run: install
	@$(BIN)/ltrc $(ARGS)

test: dev
	$(PYTEST) -m "not slow" $(ARGS)

test-slow: dev
	$(PYTEST) -m slow $(ARGS)

install: $(VENV)/.installed

dev: $(VENV)/.dev

# mypy cannot follow setup.py's mapping of tui/ and data/, nor can import-linter, so they read a tree of links.
lint: dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	PATH="$(abspath $(BIN)):$$PATH" cython-lint ltrc/kernels/*.pyx ltrc/kernels/*.pxd
	rm -rf build/typed && mkdir -p build/typed/ltrc
	ln -s "$(CURDIR)"/ltrc/* "$(CURDIR)/tui" "$(CURDIR)/data" build/typed/ltrc/
	cd build/typed && "$(abspath $(BIN))/mypy" --config-file ../../pyproject.toml --cache-dir ../mypy -p ltrc
	cd build/typed && "$(abspath $(BIN))/lint-imports" --no-cache --no-logo ../../pyproject.toml

bench: $(VENV)/.bench
	$(BIN)/python -m benchmarks.peers $(ARGS)

speedup: install
	$(BIN)/python -m benchmarks.threads $(ARGS)

clean:
	rm -rf build dist *.egg-info ltrc/kernels/*.so $(VENV)

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.installed: pyproject.toml setup.py $(KERNELS) | $(BIN)/python
	@echo "Compiling and installing ltrc into $(VENV) ..." >&2
	@$(BIN)/pip install --quiet --editable . >&2
	@touch $@

$(VENV)/.dev $(VENV)/.bench: $(VENV)/.%: pyproject.toml setup.py $(KERNELS) | $(BIN)/python
	$(BIN)/pip install --quiet --editable ".[$*]"
	@$(BIN)/python -m compileall -q ltrc tui
	@touch $@ $(VENV)/.installed
