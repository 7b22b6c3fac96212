"""A HiGHS instance set up for the linear relaxations of a tree search."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from pyharness.relaxation.program import LinearProgram

if TYPE_CHECKING:
    from highspy import Highs

_DUAL_SIMPLEX = 1


def dual_simplex() -> "Highs":
    """A silent, serial dual simplex. Presolve is off because it would discard the warm basis."""
    from highspy import Highs

    highs = Highs()  # type: ignore[no-untyped-call]
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("presolve", "off")
    highs.setOptionValue("solver", "simplex")
    highs.setOptionValue("simplex_strategy", _DUAL_SIMPLEX)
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
