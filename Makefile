# Every target sets up what it needs in .venv. Python 3.11+ and Rust must be on the PATH.
PYTHON ?= python3
BIN := $(CURDIR)/.venv/$(if $(filter Windows_NT,$(OS)),Scripts,bin)
BUILT_FROM := pyproject.toml Cargo.toml Cargo.lock $(shell find rust -name '*.rs' -o -name '*.toml')

.PHONY: demo test lint bench asv

demo: .venv/built
	rm -rf demo
	"$(BIN)/rmcore" example uhf-radio demo/radio
	"$(BIN)/rmcore" evaluate demo/radio
	"$(BIN)/rmcore" sweep demo/radio --scale AC320:mfhbma=1,1.2,1.4 --scale AC321:shop.hours=1,0.8

test: .venv/dev
	cargo test --locked --quiet -p rmcore
	"$(BIN)/python" -m pytest -q -n auto --maxprocesses 4

lint: .venv/dev
	"$(BIN)/ruff" check .
	"$(BIN)/ruff" format --check .
	"$(BIN)/mypy"
	cargo fmt --check
	PYO3_PYTHON="$(BIN)/python" cargo clippy --locked --all-targets -- -D warnings

bench: .venv/bench
	"$(BIN)/python" -m bench $(ONLY)

asv: .venv/bench
	"$(BIN)/asv" machine --yes
	"$(BIN)/asv" run --environment "existing:$(BIN)/python" --show-stderr $(ASV)

.venv/pyvenv.cfg:
	$(PYTHON) -m venv .venv

.venv/built: $(BUILT_FROM) | .venv/pyvenv.cfg
	"$(BIN)/python" -m pip install --quiet --editable .
	touch $@

.venv/dev .venv/bench: $(BUILT_FROM) | .venv/pyvenv.cfg
	"$(BIN)/python" -m pip install --quiet --editable ".[$(@F)]"
	touch $@ .venv/built
