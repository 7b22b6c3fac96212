"""Make a HiGHS instance, and hand it a program."""

import sys
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

import numpy as np

from pyharness.relaxation.program import LinearProgram

LARGEST_COUNT = 2**31 - 1
"""Of pivots or nodes, in an option of HiGHS."""
_ROWWISE, _MINIMISE = 2, 1
"""As in the C interface of HiGHS."""


def new_highs(options: Mapping[str, object]) -> Any:
    """A silent instance. HiGHS is imported here, so that only a search that needs it pays."""
    from highspy import Highs

    highs: Any = Highs()  # type: ignore[no-untyped-call]
    threads = 0 if _has_scheduler() else 1  # 0 keeps the threads that the user has chosen.
    for name, value in {"output_flag": False, "threads": threads, **options}.items():
        highs.setOptionValue(name, value)
    return highs


def load(highs: Any, program: LinearProgram, integral: Sequence[bool] | None = None) -> bool:
    """Hand a program to HiGHS. False if it dropped or refused a number."""
    from highspy import HighsStatus

    return bool(highs.passModel(*model_arguments(program, integral)) == HighsStatus.kOk)


def model_arguments(p: LinearProgram, integral: Sequence[bool] | None) -> tuple[object, ...]:
    """The arguments of `Highs.passModel`, as plain numbers and arrays."""
    columns, rows = len(p.cost), len(p.row_lower)
    starts = np.searchsorted(p.rows, np.arange(rows)).astype(np.int32)
    return (
        *(columns, rows, len(p.values), _ROWWISE, _MINIMISE),
        *(p.offset, p.cost, p.lower, p.upper, p.row_lower, p.row_upper),
        *(starts, p.columns, p.values, np.array(integral or [False] * columns, dtype=np.int32)),
    )


@contextmanager
def scheduler_left_as_found() -> Iterator[None]:
    """Undo our choice of threads afterwards.

    HiGHS fixes its number of threads at its first run. If that run is ours, it would refuse a later
    one of the user's that asks for another number.
    """
    users_own = _has_scheduler()
    try:
        yield
    finally:
        if not users_own and _has_scheduler():
            sys.modules["highspy"].Highs.resetThreadScheduler(False)


def _has_scheduler() -> bool:
    """Whether HiGHS has fixed its number of threads for calls from this thread."""
    # Another thread may be half way through importing highspy.
    highs = getattr(sys.modules.get("highspy"), "Highs", None)
    return highs is not None and highs.getThreadSchedulerNumThreads() > 0
