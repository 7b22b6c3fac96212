PYTHON ?= python3
export PATH := $(CURDIR)/.venv/bin:$(PATH)

# An editable install has an import hook that Python loads at start-up. pytest takes it for part of
# our plugin and warns that it came too late to rewrite it, unless its docstring has this word.
QUIET_LOADER = echo '__doc__ = "PYTEST_DONT_REWRITE"' \
	>> "$$(.venv/bin/python -c 'import _sep1975_editable_loader as hook; print(hook.__file__)')"

.PHONY: reproduce test lint wheel benchmark-tools clean

reproduce: .venv/built
	.venv/bin/sep1975 reproduce

test: .venv/with-test
	.venv/bin/pytest -n auto

lint: .venv/with-lint .venv/with-test
	.venv/bin/ruff check
	.venv/bin/ruff format --check
	.venv/bin/mypy
	.venv/bin/fortitude check fortran

# For Linux machines with no libgfortran: auditwheel copies it into the wheel, and we add its notices.
wheel: .venv/built
	.venv/bin/python -m pip install --quiet build auditwheel patchelf wheel
	rm -rf build/plain-wheel build/bundled-wheel
	.venv/bin/python -m build --outdir build/plain-wheel
	.venv/bin/auditwheel repair --wheel-dir build/bundled-wheel build/plain-wheel/*.whl
	.venv/bin/python .ci/add_notices.py build/bundled-wheel/*.whl dist

benchmark-tools: .venv/with-benchmark

clean:
	rm -rf .venv build dist out

# An editable install recompiles the Fortran on import, so its build tools stay in the environment.
.venv/built: pyproject.toml
	@bash .ci/need-system-package "Fortran compiler" "$${FC:-gfortran}" gfortran
	$(PYTHON) -m venv .venv
	.venv/bin/python -m pip install --quiet "meson>=1.6" "meson-python>=0.16" ninja "numpy>=2.0"
	.venv/bin/python -m pip install --quiet --no-build-isolation --editable .
	@$(QUIET_LOADER)
	@touch $@

# pybnb comes as source, and without build isolation it needs a setuptools that can make a wheel.
.venv/with-%: .venv/built
	.venv/bin/python -m pip install --quiet "setuptools>=70.1"
	.venv/bin/python -m pip install --quiet --no-build-isolation --editable ".[$*]"
	@$(QUIET_LOADER)
	@touch $@
