PYTHON ?= python3
export PATH := $(CURDIR)/.venv/bin:$(PATH)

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

# For Linux machines with no libgfortran: auditwheel copies it into the wheel.
wheel: .venv/built
	.venv/bin/python -m pip install --quiet build auditwheel patchelf
	rm -rf build/plain-wheel
	.venv/bin/python -m build --outdir build/plain-wheel
	.venv/bin/auditwheel repair --wheel-dir dist build/plain-wheel/*.whl

benchmark-tools: .venv/with-benchmark

clean:
	rm -rf .venv build dist out

# An editable install recompiles the Fortran on import, so its build tools stay in the environment.
.venv/built: pyproject.toml
	@bash .ci/need-system-package "Fortran compiler" "$${FC:-gfortran}" gfortran
	$(PYTHON) -m venv .venv
	.venv/bin/python -m pip install --quiet "meson-python>=0.16" ninja "numpy>=2.0"
	.venv/bin/python -m pip install --quiet --no-build-isolation --editable .
	@touch $@

# pybnb comes as source, and without build isolation it needs a setuptools that can make a wheel.
.venv/with-%: .venv/built
	.venv/bin/python -m pip install --quiet "setuptools>=70.1"
	.venv/bin/python -m pip install --quiet --no-build-isolation --editable ".[$*]"
	@touch $@
