PYTHON ?= python3
BIN := .venv/bin
export PATH := $(PATH):$(CURDIR)/$(BIN)
CORE := $(wildcard core_ext/*.* core_ext/*/*.*) setup.py pyproject.toml
SANITIZE := -fsanitize=address,undefined -fno-sanitize-recover=undefined
# The browser tests mostly wait, so three workers suit even two cores.
JOBS ?= 3

.PHONY: run test lint bench docs screenshots sanitize clang wheel-check clean

run: .venv/built
	$(BIN)/relcore dashboard $(ARGS)

test: .venv/built .venv/with-test
	$(BIN)/pytest -n $(JOBS) --dist worksteal $(ARGS)

lint: .venv/built .venv/with-test .venv/with-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/cython-lint core_ext/*.pyx core_ext/*.pxi core_ext/*/*.pxi
	$(BIN)/mypy relcore dashboard
	$(BIN)/lint-imports

bench: .venv/built .venv/with-test .venv/with-bench
	$(BIN)/python -m benchmarks $(ARGS)

docs: .venv/built
	$(BIN)/python -m tools.format_page

screenshots: .venv/built .venv/with-test
	PYTHONPATH=tests $(BIN)/python -m tools.screenshots

# The tests that reach the core, on a copy that is built with AddressSanitizer and UBSan.
sanitize: .venv/built .venv/with-test
	CFLAGS="$(SANITIZE) -g" LDFLAGS="$(SANITIZE)" RELCORE_CFLAGS="-O1 -g" \
		$(BIN)/python setup.py -q build --build-base build/sanitize --build-lib build/sanitize/lib
	LD_PRELOAD="$$($(CC) -print-file-name=libasan.so) $$($(CC) -print-file-name=libstdc++.so)" \
		ASAN_OPTIONS=detect_leaks=0 PYTHONPATH=build/sanitize/lib \
		$(BIN)/pytest -n $(JOBS) tests/sampling tests/logic tests/markov tests/power tests/structural $(ARGS)

clang: .venv/built .venv/with-test
	CC=clang LDSHARED="clang -shared" $(BIN)/python setup.py -q build --build-base build/clang --build-lib build/clang/lib
	PYTHONPATH=build/clang/lib $(BIN)/pytest -n $(JOBS) tests/sampling tests/test_examples.py

wheel-check:
	$(PYTHON) -m tools.wheel_check

clean:
	rm -rf .venv build dist relcore/_core*.so relcore.egg-info

.venv/created:
	$(PYTHON) -m venv .venv
	$(BIN)/pip install -q "setuptools>=77" "Cython>=3.0"
	touch $@

.venv/built: .venv/created $(CORE)
	rm -rf relcore/dashboard # an older checkout's bytecode there would hide dashboard/
	$(BIN)/pip install -q --no-build-isolation -e .
	touch $@

# An extra's packages alone, so that the core is not built again.
.venv/with-%: pyproject.toml | .venv/built
	$(BIN)/python -m tools.extras $* > .venv/$*.txt
	$(BIN)/pip install -q -r .venv/$*.txt
	touch $@
