"""The MIP solver of HiGHS, under our limits. Nothing that it says has been checked."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pyharness.children.waiting import run_in_thread
from pyharness.model.request import Stop
from pyharness.model.watch import Watch
from pyharness.relaxation.highs import LARGEST_COUNT, model_arguments
from pyharness.relaxation.mip_process import take_process
from pyharness.relaxation.program import Floats, LinearProgram

_OPTIONS = {"output_flag": False, "threads": 1, "mip_rel_gap": 0.0, "mip_abs_gap": 0.0}
_LONG_ROW_OPTIONS = {
    "presolve": "off",
    "mip_root_presolve_only": True,  # Or restarts and sub-MIPs would turn presolve on again.
    "mip_lp_solver": "ipm",  # For the first relaxation, where one pivot can take seconds.
}
_VERY_LONG_ROW = 3_000
"""The time of presolve grows with the square of a row's length, and reaches seconds here."""

_STOPS = {
    "kOptimal": None,
    "kInfeasible": None,
    "kTimeLimit": Stop.TIME,
    "kSolutionLimit": Stop.NODES,
    "kMemoryLimit": Stop.MEMORY,
}


@dataclass(slots=True)
class MipState:
    """What HiGHS has so far, for the minimisation. With no stop, `x` is optimal or none exists."""

    x: Floats | None = None
    value: float = math.inf
    bound: float = -math.inf
    nodes: int = 0
    stopped_by: Stop | None = Stop.NUMERICAL
    unbounded: bool = False
    """Whether it ended on an unbounded relaxation, which may have no integer solution."""
    ended: bool = False
    """Whether HiGHS has made its last report."""
    fault: str = ""
    """What went wrong with its process, as the end of a sentence."""

    def update(self, report: dict[str, Any]) -> None:
        """Take a report of `mip_worker.py`."""
        if "x" in report:
            self.x, self.value = np.array(report["x"]), report["value"]
        self.bound, self.nodes = report.get("bound", self.bound), report.get("nodes", self.nodes)
        self.fault = report.get("fault", "")
        if status := report.get("status"):
            self.stopped_by, self.ended = _STOPS.get(status, Stop.NUMERICAL), True
            self.unbounded = status in ("kUnbounded", "kUnboundedOrInfeasible")
            if status == "kInfeasible":
                self.x, self.value = None, math.inf


class _StopRequestedError(Exception):
    """Its argument is the reason."""


def highs_mip(
    program: LinearProgram,
    integer: NDArray[np.bool_],
    watch: Watch,
    node_limit: int | None = None,
    look: Callable[[MipState], Stop | None] = lambda _: None,
    options: Mapping[str, object] | None = None,
) -> MipState:
    """Solve at zero gap. `look` is called many times a second, and may give a reason to stop.

    Ctrl-C is returned as `Stop.INTERRUPT`, and a crash of HiGHS as `Stop.NUMERICAL`.
    """
    if (seconds := watch.seconds_left()) == 0:
        return MipState(stopped_by=Stop.TIME)
    settings = {**_OPTIONS, "time_limit": seconds or math.inf, **(options or {})}
    if node_limit is not None:
        settings["mip_max_nodes"] = min(node_limit, LARGEST_COUNT)
    if integer.any() and _is_mostly_long_rows(program):
        settings |= _LONG_ROW_OPTIONS
    return _solve((model_arguments(program, integer.tolist()), settings), watch, look)


def _is_mostly_long_rows(program: LinearProgram) -> bool:
    """A model with many short rows besides may need presolve, whatever the long ones cost."""
    lengths = np.bincount(program.rows)
    return bool(2 * lengths[lengths > _VERY_LONG_ROW].sum() > len(program.rows))


def _solve(
    job: tuple[object, ...], watch: Watch, look: Callable[[MipState], Stop | None]
) -> MipState:
    state = MipState()

    def poll() -> None:
        if stop := Stop.TIME if watch.seconds_left() == 0 else look(state):
            raise _StopRequestedError(stop)

    try:
        process = take_process()
    except OSError as error:
        return MipState(fault=f"cannot start ({error})")
    try:
        run_in_thread(lambda: process.solve(job, state.update), poll, process.cancel)
    except KeyboardInterrupt:
        return replace(state, stopped_by=Stop.INTERRUPT, fault="")
    except _StopRequestedError as request:
        # A proof that arrived in the meantime stands.
        return replace(state, stopped_by=state.stopped_by and request.args[0], fault="")
    finally:
        process.release()
    return state
