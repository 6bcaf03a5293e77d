PYTHON ?= python3
VENV := .venv
BIN := $(VENV)/bin
PEERS := benchmarks/.peers

.PHONY: demo test test-all lint docs pictures notebooks releases bench calibrate

demo: $(VENV)/.plot
	$(BIN)/symodm sum cubic --order 55 --g 1 --g -21.6 --g inf

test: $(VENV)/.test
	$(BIN)/python -m pytest -q -n 2 --dist worksteal -m "not slow"

test-all: $(VENV)/.test
	$(BIN)/python -m pytest -q -n 2 --dist worksteal

lint: $(VENV)/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/lint-imports --no-cache
	$(BIN)/mypy
	$(BIN)/mypy --strict --config-file= --follow-imports=silent tests/typed_user.py

# The site, in build/site. A warning or a broken link stops it.
docs: $(VENV)/.docs
	rm -rf build/site docs/api
	$(BIN)/sphinx-build -q -W --keep-going -n -E -c docs -d build/doctrees . build/site

# Redraws the pictures of the manual from its examples.
pictures: $(VENV)/.plot
	$(BIN)/python docs/pictures.py

# Runs the notebooks. With SAVE=--save it also stores their outputs.
notebooks: $(VENV)/.dev
	$(BIN)/python notebooks/run.py $(SAVE)

# Holds the working tree to what each release did. For OPTIONS, see docs/releases.md.
releases: $(VENV)/.test
	$(BIN)/python -m tests.releases $(OPTIONS)

# With FULL=--full it adds orders 500 and 1000.
bench: $(VENV)/.plot
	-test -d $(PEERS) || { $(PYTHON) -m venv $(PEERS) && $(PEERS)/bin/pip install -q python-flint pymablock gmpy2 || rm -rf $(PEERS); }
	$(BIN)/python benchmarks/speed.py $(FULL) --peers-python $(PEERS)/bin/python

# Refits the JSON files of symodm/_estimate, and redraws docs/coverage.png. With one thread the fit repeats to the bit.
calibrate: $(VENV)/.plot
	OPENBLAS_NUM_THREADS=1 $(BIN)/python calibration/calibrate.py $(OPTIONS)

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

# One stamp for each extra that is installed.
$(VENV)/.%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install -q --disable-pip-version-check -e ".[$*]"
	@touch $@
