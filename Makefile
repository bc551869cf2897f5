PYTHON ?= python3
VENV ?= .venv
BIN = $(VENV)/bin
# The benchmark libraries install SciPy, which numba would load at every start, so they get a separate environment.
BENCH = .venv-benchmark

.PHONY: run check test pictures browsers lint compiled chromium bugs benchmark constraints

run: $(VENV)/.run
	$(BIN)/lo-viz $(FLAGS)

check: $(VENV)/.test
	$(MAKE) -j lint compiled
	$(BIN)/pytest -n auto --ignore tests/browser -m "not slow" $(FLAGS)

test: $(VENV)/.test
	$(MAKE) -j lint compiled chromium
	$(BIN)/pytest -n auto $(FLAGS)

lint: $(VENV)/.test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/oxlint --deny-warnings lo_viz
	$(BIN)/mypy

# Compile the simulator once, instead of in every test worker.
compiled: $(VENV)/.test
	$(BIN)/python -c "from lo_viz.model.engine import warm_up; warm_up()"

chromium: $(VENV)/.test
	sh tests/browser/install.sh $(BIN)/python

browsers: $(VENV)/.test
	$(BIN)/python tests/browser/other_browsers.py $(FLAGS)

# The README's pictures: the default run's first extra free rider at position k+2, and two figures of the Lab.
pictures: $(VENV)/.run
	$(BIN)/lo-viz export "t=4495" --from 4330 --out docs/live.gif
	$(BIN)/python docs/draw_result.py

bugs: $(VENV)/.test
	$(BIN)/python tests/plant_bugs.py

benchmark: chromium $(BENCH)/.benchmark
	$(BENCH)/bin/python benchmarks/engine.py
	for name in history batches result network map_cost crowd sharing busy_room room endurance export_memory; do $(BIN)/python benchmarks/$$name.py || exit; done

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
