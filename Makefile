# Every target builds what it needs in .venv, at the versions that constraints.txt pins.

VENV := .venv
PY := $(VENV)/bin/python
# The first of these that is recent enough, unless you name one: make lab PYTHON=/path/to/python
PYTHON ?= python3 python3.14 python3.13 python3.12 python3.11 python
# One more than the cores of a small machine, since tests also wait for kernels and downloads.
JOBS ?= 3
ARGS ?=
LOWEST := build/lowest
MATHJAX := build/mathjax/node_modules/mathjax/es5/tex-svg-full.js

# Notebooks run in this environment's kernel, whatever others are registered, on one thread each.
# Python may keep its compiled files, or each of the tests' many processes would compile them anew.
SETTINGS := JUPYTER_PREFER_ENV_PATH=1 OPENBLAS_NUM_THREADS=1 OMP_NUM_THREADS=1 MKL_NUM_THREADS=1 \
	VECLIB_MAXIMUM_THREADS=1 PYTHONDONTWRITEBYTECODE=
RUN := $(SETTINGS) $(PY)

.PHONY: help lab test notebooks sketches lint book bench constraints lowest

help:
	@echo "make lab          open the workbook in JupyterLab"
	@echo "make test         run the tests, the doctests and every notebook"
	@echo "make notebooks    execute the notebooks again, and regenerate the exercise sheets"
	@echo "make sketches     draw the lessons' sketches again, in notebooks/figures"
	@echo "make lint         run ruff and mypy"
	@echo "make book         build the static site in build/book (needs npm)"
	@echo "make bench        time heatlib against other solvers"
	@echo "make constraints  refresh the pins in constraints.txt (needs uv)"
	@echo "make lowest       run the notebooks on the oldest packages allowed (needs uv)"
	@echo "ARGS goes to the command, as in: make test ARGS='-k stencil'"

lab: $(VENV)/.has-lab
	$(PY) -m heatlib lab notebooks $(ARGS)

test: $(VENV)/.has-dev
	$(RUN) -m pytest --nbval --nbval-current-env -n $(JOBS) --dist loadscope \
		--no-loadscope-reorder $(ARGS)

notebooks: $(VENV)/.has-dev
	$(RUN) scripts/execute_notebooks.py $(ARGS)
	$(RUN) scripts/make_sheets.py

sketches: $(VENV)/.has-dev
	$(RUN) scripts/draw_sketches.py $(ARGS)

lint: $(VENV)/.has-dev
	$(PY) -m ruff check .
	$(PY) -m ruff format --check .
	$(PY) -m mypy

book: $(MATHJAX) $(VENV)/.has-book
	rm -rf build/book build/doctrees build/jupyter_execute
	$(PY) -m sphinx -W --keep-going -q -c docs -d build/doctrees $(ARGS) . build/book
	@echo "The book is in build/book/index.html"

bench: $(VENV)/.has-bench
	$(PY) benchmarks/run.py $(ARGS)

# Keeps the present pins where it can. To move them all: make constraints ARGS=--upgrade
constraints:
	uv pip compile --quiet --universal --python-version 3.11 --all-extras --no-annotate \
		--custom-compile-command "make constraints" -o constraints.txt $(ARGS) pyproject.toml

# The one target that ignores the pins: it takes each dependency at its floor in pyproject.toml.
lowest:
	rm -rf $(LOWEST)
	uv venv --quiet --python 3.11 $(LOWEST)
	uv pip install --quiet --python $(LOWEST) --resolution lowest-direct -e ".[instructor,print]"
	$(SETTINGS) $(LOWEST)/bin/python scripts/try_notebooks.py $(ARGS)

$(VENV)/bin/pip:
	@for python in $(PYTHON); do \
		if "$$python" -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null; then \
			echo "Creating $(VENV) with $$("$$python" --version)"; \
			"$$python" -m venv $(VENV) && exit 0; \
			echo "Python could not create $(VENV). On Debian or Ubuntu, install python3-venv." >&2; \
			exit 1; \
		fi; \
	done; \
	echo "The workbook needs Python 3.11 or later, and $(firstword $(PYTHON)) is:" \
		"$$($(firstword $(PYTHON)) --version 2>&1)" >&2; \
	echo "Install a newer one, or name it: make $(MAKECMDGOALS) PYTHON=/path/to/python3.11" >&2; \
	exit 1

# .has-lab stands for the student's dependencies, and .has-NAME for those of the extra NAME.
$(VENV)/.has-%: pyproject.toml constraints.txt | $(VENV)/bin/pip
	@echo "Installing packages in $(VENV). The first time, this takes a few minutes."
	$(PY) -m pip install --quiet --disable-pip-version-check -c constraints.txt \
		-e ".$(if $(filter lab,$*),,[$*])"
	@touch $@

$(MATHJAX):
	@command -v npm >/dev/null || { \
		echo "The book needs npm, to fetch MathJax once. Install Node.js, then try again." >&2; \
		exit 1; }
	mkdir -p build/mathjax
	npm install --prefix build/mathjax --no-save --no-audit --no-fund --ignore-scripts mathjax@3.2.2
