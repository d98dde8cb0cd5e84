# Every target sets up .venv by itself. Choose the interpreter with `make PYTHON=...`.
PYTHON ?= $(shell for p in python3 python3.14 python3.13 python3.12 python3.11 python; do \
	$$p -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null && echo $$p && break; done)
BIN := .venv/bin
# Neighbouring tests share their levels, and `worksteal` keeps them in one process. Tests that start Python
# would compile the source each time, were bytecode not written.
PYTEST := PYTHONDONTWRITEBYTECODE= $(BIN)/python -m pytest -q -rs -n auto --dist worksteal
PAPER := (x ∨ ¬z ∨ y) ∧ (x ∨ ¬x ∨ ¬y) ∧ (¬y ∨ ¬x ∨ z) ∧ (¬z ∨ y ∨ z)

.PHONY: demo test test-slow lint lint-web site bench experiments generated

demo: .venv/installed
	$(BIN)/slingproof verify -e '$(PAPER)' --out out/paper
	$(BIN)/slingproof verify examples/random-20.cnf --out out/random-20
	@echo
	@echo "Open these reports in a browser:"
	@echo "  $(CURDIR)/out/paper/report.html"
	@echo "  $(CURDIR)/out/random-20/report.html"

test: .venv/installed-dev
	$(PYTEST) -m "not slow"

test-slow: .venv/installed-dev
	$(PYTEST) -m slow

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

lint-web:
	npm install --silent --no-package-lock --no-audit --no-fund
	node_modules/.bin/biome ci --error-on-warnings

site: .venv/installed-dev
	$(BIN)/mkdocs build --quiet
	@echo "Open $(CURDIR)/out/site/index.html"

bench: .venv/installed-dev
	$(BIN)/python -m bench $(ONLY)

experiments: .venv/installed-dev
	$(BIN)/python -m bench --experiments $(ONLY)

generated: .venv/installed-dev
	$(BIN)/python -m scripts.generate
	$(BIN)/python -m scripts.proofs
	$(BIN)/python -m scripts.surface
	$(BIN)/ruff format -q birdsim/ballistics/closed_forms.py
	$(BIN)/slingproof verify -e '$(PAPER)' --out out/paper
	$(BIN)/slingproof render out/paper/level.json out/paper/shots.json -o docs/paper.png
	$(BIN)/slingproof render out/paper/level.json out/paper/shots.json -o docs/paper.gif
	$(BIN)/slingproof view out/paper/level.json out/paper/shots.json -o out/paper/view.html
	$(BIN)/python -m scripts.screenshot out/paper/view.html docs/pictures/viewer.png
	$(BIN)/python -m scripts.lessons
	$(BIN)/python -m scripts.generated_levels
	$(BIN)/python -m scripts.netlist_picture
	$(BIN)/slingproof render examples/lean-to.json --stability -o docs/pictures/lean-to.svg
	$(BIN)/slingproof render examples/overhang.json --stability -o docs/pictures/overhang.svg
	$(BIN)/slingproof gadget show examples/fuse.json -o docs/fuse.png
	$(BIN)/slingproof gadget replay tests/stored/version-1/gadget-inputs.json -o docs/failure.png || test $$? = 1
	$(BIN)/slingproof gadget prove fan-out -o docs/pictures/fan-out-tubes.png
	$(BIN)/slingproof gadget margins -o docs/margins.png

.venv/created:
	@test -n "$(PYTHON)" || { echo "Slingproof needs Python 3.11 or newer, and none was found." >&2; exit 2; }
	$(PYTHON) -m venv .venv
	@touch $@

.venv/installed: .venv/created pyproject.toml
	$(BIN)/python -m pip install -q --disable-pip-version-check -e .
	@touch $@

.venv/installed-dev: .venv/created pyproject.toml
	$(BIN)/python -m pip install -q --disable-pip-version-check -e '.[dev]'
	@touch $@ .venv/installed
