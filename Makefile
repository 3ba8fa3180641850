# Needs only Python 3.11 or later. Every target installs what it needs into .venv.
# Of two builds of one version, take the system's: pyenv's is not optimised, and is much slower.
VERSION := -c 'import ensurepip, sys; print(sys.version_info[:2])' 2>/dev/null
PYTHON ?= $(shell [ "$$(python3 $(VERSION))" = "$$(/usr/bin/python3 $(VERSION))" ] && echo /usr/bin/python3 || echo python3)
BIN := .venv/bin
READY := .venv/.ready
export PATH := $(CURDIR)/$(BIN):$(PATH)
# With it set, every chapter would compile its libraries afresh.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: book draft test quick lowest course handouts grade slides pdf bench lint clean

book: .venv/.has-book
	$(BIN)/python -m tools.build_site

# While editing prose: reruns only the chapters whose own code has changed.
draft: .venv/.has-book
	$(BIN)/python -m tools.build_site --draft

# A file's tests stay on one worker, because a notebook's cells share a kernel.
# The files start in the order that tests/conftest.py gives them.
test: $(READY) book
	OPENBLAS_NUM_THREADS=1 $(BIN)/pytest --numprocesses=logical --dist=loadfile --no-loadscope-reorder \
		--readers-copies $(PYTEST_FLAGS)

# The package's own tests, less the slow ones. It needs no built book.
PACKAGE_TESTS := dispatchbook tests --ignore=tests/book --ignore=tests/tools
quick: $(READY)
	OPENBLAS_NUM_THREADS=1 $(BIN)/pytest --numprocesses=logical -m "not slow" $(PACKAGE_TESTS) $(PYTEST_FLAGS)

# The package's tests with the oldest version that pyproject.toml allows of each dependency.
# Those that play the game are left out, because its page needs Brython, one of the book's tools.
LOWEST := _build/lowest
lowest: $(READY)
	$(BIN)/uv venv --quiet --clear --python $(BIN)/python $(LOWEST)
	$(BIN)/uv pip compile --quiet --python $(LOWEST) --resolution lowest-direct --all-extras pyproject.toml -o $(LOWEST)/pins.txt
	$(BIN)/uv pip install --quiet --python $(LOWEST) -r $(LOWEST)/pins.txt --editable . --group test
	OPENBLAS_NUM_THREADS=1 NUMBA_CACHE_DIR=$(LOWEST)/numba $(LOWEST)/bin/pytest --numprocesses=logical \
		--ignore=tests/game/test_playing.py --ignore=tests/game/test_rule.py $(PACKAGE_TESTS) $(PYTEST_FLAGS)

course: .venv/.has-book .venv/.has-course
	$(BIN)/python -m tools.course $(LAB_FLAGS)

# Both read the private SEED, if there is one, from the environment.
handouts: .venv/.has-grade
	$(BIN)/python -m tools.handouts

# This runs the students' code.
SUBMISSIONS ?= submissions
grade: .venv/.has-grade
	$(BIN)/python -m tools.grade "$(SUBMISSIONS)" $(if $(GRADEBOOK),--gradebook "$(GRADEBOOK)") $(GRADE_FLAGS)

slides: .venv/.has-book
	$(BIN)/python -m tools.slides

pdf: .venv/.has-pdf book
	$(BIN)/python -m tools.build_pdf $(PDF_FLAGS)

bench: $(READY)
	$(BIN)/python -m benchmarks

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache
	biome ci --error-on-warnings

clean:
	rm -rf _build dist

$(BIN)/uv:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv && $(BIN)/python -m pip install --quiet uv

# One of pyproject.toml's dependency groups, added to whatever is there.
.venv/.has-%: pyproject.toml uv.lock | $(BIN)/uv
	$(BIN)/uv sync --locked --inexact --no-default-groups --group $*
	touch $@

$(READY): pyproject.toml uv.lock | $(BIN)/uv
	$(BIN)/uv sync --locked
	touch $@
