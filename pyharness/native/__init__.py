"""The only place that calls Fortran."""

from importlib.util import find_spec
from pathlib import Path

if find_spec("pyharness.native._thesis") is None:
    raise ImportError(
        f"Python has found the source of pyharness in {Path(__file__).parents[2]}, which lacks the "
        "compiled Fortran. Leave that folder and start Python again, or use `python -P`. If "
        "sep1975 is not installed yet, run `pip install .` there first."
    )
