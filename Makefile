# Each target makes its own virtual environment in .venv, and needs only Python 3.11+ and a C compiler.
PYTHON ?= python3
BIN := .venv/bin
KERNELS := pyproject.toml setup.py $(shell find src -name '*.pyx' -o -name '*.pxd')
# A build with other tools or flags gets its own copy of the source.
copy = mkdir -p $(1) && tar -c --exclude='*.so' src pyproject.toml setup.py MANIFEST.in README.md LICENSE | tar -x -C $(1)

.PHONY: demo test elections lint docs bench wheel lowest fuzz

demo: .venv/.installed
	$(BIN)/popmatch solve examples/projects.json
	@echo
	$(BIN)/popmatch explain examples/projects.json --name Farah
	@echo
	$(BIN)/popmatch edges examples/projects.json

test: .venv/.tools
	$(BIN)/pytest -n auto --dist worksteal $(ARGS)

elections: .venv/.tools
	POPMATCH_MARKETS=5000 $(BIN)/pytest -n auto --slow -rP tests/questions/test_elections.py

lint: .venv/.tools
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache
	$(BIN)/check-jsonschema --builtin-schema vendor.github-workflows .github/workflows/*.yml

# Any warning, such as a broken link or a page that no menu has, is an error.
docs: .venv/.tools
	$(BIN)/sphinx-build --quiet --fresh-env --fail-on-warning --doctree-dir build/doctrees docs build/site
	@echo "Open build/site/index.html"

bench: .venv/.installed
	$(BIN)/python -m benchmarks $(ARGS)

# A wheel in dist/ for this Python and system, built from the sdist. On Linux it is tagged as portable.
wheel: | $(BIN)/python
	$(BIN)/pip install --quiet build 'auditwheel; sys_platform == "linux"' 'patchelf; sys_platform == "linux"'
	rm -rf dist build/wheel
	$(BIN)/python -m build --quiet --outdir dist
ifeq ($(shell uname),Linux)
	mkdir -p build/wheel && mv dist/*.whl build/wheel
	PATH="$(CURDIR)/$(BIN):$$PATH" auditwheel repair --strip --wheel-dir dist build/wheel/*.whl
endif

# The tests, with every requirement at the lowest version that pyproject.toml allows. Use the lowest Python.
lowest:
	rm -rf build/lowest
	$(PYTHON) -m venv build/lowest/venv
	sed -nE '/^(requires|dependencies) = /,/]$$/p' pyproject.toml | grep -oE '[[:alnum:]-]+>=[0-9.]+' \
		| sed 's/>=/==/' | tee build/lowest/pins.txt
	build/lowest/venv/bin/pip install --quiet --requirement build/lowest/pins.txt
	$(call copy,build/lowest/tree)
	build/lowest/venv/bin/pip install --quiet --no-build-isolation --constraint build/lowest/pins.txt \
		'./build/lowest/tree[test]'
	build/lowest/venv/bin/pytest -q --slow tests $(ARGS)

# The kernels index through pointers, so their bounds are checked by the sanitizers of GCC, on Linux.
fuzz: build/checked/.built
	LD_PRELOAD=$$(gcc -print-file-name=libasan.so):$$(gcc -print-file-name=libstdc++.so) PYTHONMALLOC=malloc \
		ASAN_OPTIONS=detect_leaks=0:hard_rss_limit_mb=3000 PYTHONPATH=$(CURDIR)/build/checked/src:$(CURDIR)/tests \
		$(BIN)/python -m fuzz.campaign build/fuzz --cases 10000 $(ARGS)

build/checked/.built: $(shell find src/popmatch -name '*.py') $(KERNELS) | .venv/.tools
	$(BIN)/pip install --quiet --upgrade setuptools Cython
	$(call copy,build/checked)
	cd build/checked && POPMATCH_CHECKED=1 ../../$(BIN)/python setup.py --quiet build_ext --inplace
	@touch $@

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/.installed: $(KERNELS) | $(BIN)/python
	$(BIN)/pip install --quiet --editable .
	@touch $@

.venv/.tools: $(KERNELS) | $(BIN)/python
	$(BIN)/pip install --quiet --editable '.[test,lint,docs]'
	@touch $@ .venv/.installed
