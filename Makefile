PYTHON ?= python3
VENV ?= .venv
BIN = $(VENV)/bin
# The benchmark's libraries bring SciPy, which numba then loads at every start, so they live apart.
BENCH = .venv-benchmark

.PHONY: run check test pictures browsers lint bugs benchmark constraints

run: $(VENV)/.run
	$(BIN)/lo-viz $(FLAGS)

check: lint
	$(BIN)/pytest --ignore tests/browser -m "not slow" $(FLAGS)

test: lint
	sh tests/browser/install.sh $(BIN)/python
	$(BIN)/pytest $(FLAGS)

lint: $(VENV)/.test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/oxlint --deny-warnings lo_viz
	$(BIN)/mypy

browsers: $(VENV)/.test
	$(BIN)/python tests/browser/firefox.py

# The default run's first extra free rider at k+2, with the wait before it.
pictures: $(VENV)/.run
	$(BIN)/lo-viz export "t=4495" --from 4330 --out docs/live.gif

bugs: $(VENV)/.test
	$(BIN)/python tests/plant_bugs.py

benchmark: $(VENV)/.test $(BENCH)/.benchmark
	sh tests/browser/install.sh $(BIN)/python
	$(BENCH)/bin/python benchmarks/engine.py
	for name in history batches result network crowd room endurance; do $(BIN)/python benchmarks/$$name.py || exit; done

constraints: $(VENV)/.run
	$(BIN)/pip install -q uv
	$(BIN)/uv pip compile -q pyproject.toml --extra test --universal --python-version 3.11 \
		--no-header --no-annotate --upgrade -o constraints.txt

%/pyvenv.cfg:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "lo_viz needs Python 3.11 or later: try make PYTHON=python3.12")'
	$(PYTHON) -m venv $* || { rm -f $@; exit 1; }

.PRECIOUS: %/pyvenv.cfg

$(VENV)/.run: $(VENV)/pyvenv.cfg pyproject.toml constraints.txt
	$(BIN)/pip install -q -c constraints.txt -e .
	touch $@

$(VENV)/.test: $(VENV)/pyvenv.cfg pyproject.toml constraints.txt
	$(BIN)/pip install -q -c constraints.txt -e '.[test]'
	touch $@ $(VENV)/.run

$(BENCH)/.benchmark: $(BENCH)/pyvenv.cfg pyproject.toml constraints.txt
	$(BENCH)/bin/pip install -q -c constraints.txt -e '.[benchmark]'
	touch $@
