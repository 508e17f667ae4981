# Every target sets up .venv for itself, from the pins in requirements.txt.
PYTHON ?= python3
BIN := .venv/bin

.PHONY: reproduce test certify lint book lab accept lowest

reproduce: .venv/.core
	$(BIN)/invlib reproduce --out .

test: .venv/.test
	$(BIN)/pytest -q -n 2 --nbval
	@$(BIN)/python -m invlib._runner.known

# Prove the optima in interval arithmetic.
certify: .venv/.test
	$(BIN)/python -m tests.certificates

lint: .venv/.lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/mypy --platform win32 --cache-dir .mypy_cache/win32
	$(BIN)/lint-imports --no-cache

lowest:
	PYTHON=$(PYTHON) bash .ci/lowest

book: .venv/.book
	$(BIN)/python docs/book/build.py
	@echo "Open build/book/index.html"

# Served from here, so that jupytext finds the pairing in pyproject.toml.
lab: .venv/.lab
	$(BIN)/jupyter lab --FileContentsManager.preferred_dir=notebooks

# After a deliberate change: take today's results as the known ones, then review `git diff`.
accept: .venv/.core
	$(BIN)/python -m invlib._runner.known --accept
	$(BIN)/invlib reproduce --out .

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "invlib needs Python 3.11 or later: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv

.venv/.core .venv/.test .venv/.lint .venv/.book .venv/.lab: .venv/.%: pyproject.toml requirements.txt | $(BIN)/pip
	@echo "Installing into .venv ..."
	$(BIN)/pip install -q -c requirements.txt -e ".$(if $(filter core,$*),,[$*])"
	@touch $@
