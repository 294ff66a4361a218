PYTHON ?= python3
BIN := .venv/bin
READY := .venv/ready
export PYTHONPATH := $(CURDIR)$(if $(PYTHONPATH),:$(PYTHONPATH))# the benchmarks import workflow.scripts

.PHONY: all install test test-all test-install test-conda test-slurm bench bench-measured bench-modes bench-reading bench-rivals bench-scale bench-commands bench-tracking bench-experiments lint format lock

all: $(READY)
	$(BIN)/snakemake --cores all $(ARGS)

install: $(READY)

# ARGS=-n0 runs the tests in one process, as a debugger needs.
test: $(READY)
	$(BIN)/pytest -n logical -m "not slow" $(ARGS)

test-all: $(READY)
	$(BIN)/pytest -n logical $(ARGS)

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/snakefmt --check Snakefile workflow

format: $(READY)
	$(BIN)/ruff format .
	$(BIN)/ruff check --fix .
	$(BIN)/snakefmt Snakefile workflow

# The peers pull in Qt, so they get an environment of their own. PEERS= leaves them out.
PEERS ?= .venv-peers/ready
bench: $(READY) $(PEERS) bench-measured bench-reading
	$(if $(PEERS),.venv-peers/bin,$(BIN))/python benchmarks/speed.py

bench-measured: $(READY)
	$(BIN)/python benchmarks/measured.py

bench-reading: $(READY)
	$(BIN)/python benchmarks/reading.py

bench-rivals: .venv-peers/ready
	.venv-peers/bin/python benchmarks/rivals.py

bench-modes: .venv-peers/ready
	.venv-peers/bin/python benchmarks/modes.py

bench-scale: $(READY)
	$(BIN)/python benchmarks/scale.py

bench-commands: $(READY)
	$(BIN)/python benchmarks/commands.py

bench-tracking: $(READY)
	$(BIN)/python benchmarks/tracking.py

bench-experiments: $(READY)
	$(BIN)/python benchmarks/experiments.py

test-install: $(READY)
	tests/install.sh $(PYTHON)

test-conda:
	tests/environments.sh

test-slurm: $(READY)
	tests/slurm.sh

.venv-peers/ready: requirements.lock benchmarks/peers.lock
	$(PYTHON) -m venv .venv-peers
	.venv-peers/bin/python -m pip install --quiet --no-deps -r requirements.lock -r benchmarks/peers.lock
	.venv-peers/bin/python -m pip install --quiet --no-deps --no-build-isolation --editable .
	touch $@

# Needs uv. Versions already in the lock files stay unless ARGS=--upgrade.
LOCK := uv pip compile --universal --python-version 3.11 --no-header --no-annotate --quiet $(ARGS)
lock:
	$(LOCK) --extra workflow --group dev --no-emit-package opencv-contrib-python \
		pyproject.toml -o requirements.lock
	$(LOCK) --group peers --constraints requirements.lock -o benchmarks/peers.lock

$(READY): requirements.lock pyproject.toml
	$(PYTHON) -c "import sys; sys.exit(sys.version_info < (3, 11) and 'Python 3.11 or newer is needed: make PYTHON=python3.11')"
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --no-deps -r requirements.lock
	$(BIN)/python -m pip install --quiet --no-deps --no-build-isolation --editable .
	touch $@
