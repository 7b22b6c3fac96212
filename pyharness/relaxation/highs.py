"""Make a HiGHS instance, and hand it a program."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from pyharness.relaxation.program import LinearProgram


def new_highs(options: Mapping[str, object]) -> Any:
    """HiGHS is imported here, so that only a search that needs it pays for it."""
    from highspy import Highs

    highs: Any = Highs()  # type: ignore[no-untyped-call]
    for name, value in {"output_flag": False, **options}.items():
        highs.setOptionValue(name, value)
    return highs


def load(highs: Any, program: LinearProgram, integral: Sequence[bool] | None = None) -> bool:
    """Hand a program to HiGHS. False if it dropped or refused a number."""
    from highspy import HighsStatus, MatrixFormat, ObjSense

    p, columns, rows = program, len(program.cost), len(program.row_lower)
    starts = np.searchsorted(p.rows, np.arange(rows)).astype(np.int32)
    status = highs.passModel(
        *(columns, rows, len(p.values), int(MatrixFormat.kRowwise), int(ObjSense.kMinimize)),
        *(p.offset, p.cost, p.lower, p.upper, p.row_lower, p.row_upper),
        *(starts, p.columns, p.values, np.array(integral or [False] * columns, dtype=np.int32)),
    )
    return bool(status == HighsStatus.kOk)
