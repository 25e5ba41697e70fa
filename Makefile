PYTHON ?= python3
BIN := .venv/bin
# Modules are compiled when they are first used, which spares the many that never are.
unexport PYTHONDONTWRITEBYTECODE
PIP := $(BIN)/pip install --quiet --disable-pip-version-check --no-compile
INSTALL := $(PIP) -c constraints.txt -e

.PHONY: lowest run typescript test pytest validations lint compiled

# Options for the service go in ARGS, as in: make run ARGS="--port 8001"
run: .venv/.run
	$(BIN)/dishforge serve --demo $(ARGS)

test: .venv/.dev
	@$(MAKE) --no-print-directory -j 2 lint pytest

# Three processes keep two cores busy, since the service's tests spend much of their time waiting.
pytest: compiled .venv/.generator
	OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 $(BIN)/pytest -q -m "not slow" -n 3 --dist loadfile --no-loadscope-reorder $(ARGS)

# What takes too long for `make test`: searches to their end, the longer checks of the physics, and the
# slowest failures of the service.
# One of them is, say: make validations ONLY=tests/released/slow_searches.py
validations: .venv/.dev
	OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 $(BIN)/pytest -q -n 2 $(or $(ONLY),$(filter-out %/slow_typescript.py,$(shell find tests -name 'slow_*.py'))) $(ARGS)
	$(if $(ONLY),,OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 $(BIN)/pytest -q -m slow -n 3 --dist loadfile $(ARGS))

# The TypeScript client of docs/api.md, generated, checked and run. It needs Node.
typescript: .venv/.dev
	$(BIN)/pytest -q tests/service/slow_typescript.py $(ARGS)

# The tests with the oldest version that pyproject.toml allows of each dependency. Run it after changing one.
lowest: .venv/.generator
	$(PYTHON) -m venv --clear --without-pip .venv/lowest
	sed -n '/^dependencies/,/^]/s/^ *"\([a-z0-9-]*\)[][a-z]*>=\([0-9.]*\).*/\1==\2/p' pyproject.toml >.venv/lowest/pins.txt
	$(BIN)/pip --python .venv/lowest install --quiet --disable-pip-version-check --no-compile -c .venv/lowest/pins.txt -e '.[dev]'
	OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 NUMBA_CACHE_DIR=$(CURDIR)/.venv/lowest/kernels .venv/lowest/bin/pytest -q $(or $(ARGS),-n 3 --dist loadfile)

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/hadolint Dockerfile
	DISHFORGE_API_KEYS=any $(BIN)/docker-compose config --quiet

# Kernels and modules are compiled once here, and not by every test process at the same time.
compiled: .venv/.dev
	$(BIN)/python -c 'import solver.jobs; solver.jobs.warm_up()'
	-$(BIN)/pytest --collect-only -q >/dev/null

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Dishforge needs Python 3.11 or later: try make PYTHON=python3.12")'
	$(PYTHON) -m venv .venv

.venv/.run: pyproject.toml constraints.txt | $(BIN)/pip
	@echo "Installing Dishforge into .venv, which takes about a minute."
	$(INSTALL) .
	@touch $@

# The generator of Python clients wants other versions of our dependencies, so it has an environment of its own.
.venv/.generator: | $(BIN)/pip
	$(PYTHON) -m venv --without-pip .venv/generator
	$(BIN)/pip --python .venv/generator install --quiet --disable-pip-version-check --no-compile openapi-python-client==0.29.1
	@touch $@

# pip uses one core, so two of it first share the pinned packages. The last install fills any gap.
.venv/.dev: pyproject.toml constraints.txt | $(BIN)/pip
	-grep -v '^#' constraints.txt | xargs -P 2 -n 32 $(PIP) --no-deps
	$(INSTALL) '.[dev]'
	@touch $@ .venv/.run
