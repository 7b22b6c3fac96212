"""The MIP solver of HiGHS, under our limits. Nothing that it says has been checked."""

import atexit
import math
import threading
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pyharness.model.request import Stop
from pyharness.model.watch import Watch
from pyharness.relaxation.highs import load, new_highs
from pyharness.relaxation.program import Floats, LinearProgram

_LOOK_SECONDS, _GRACE_SECONDS, _EXIT_SECONDS = 0.05, 0.2, 3.0
_MOST_NODES = 2**31 - 1
_STOPS = {"kTimeLimit": Stop.TIME, "kSolutionLimit": Stop.NODES, "kMemoryLimit": Stop.MEMORY}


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


def highs_mip(
    program: LinearProgram,
    integer: NDArray[np.bool_],
    watch: Watch,
    start: ArrayLike | None = None,
    node_limit: int | None = None,
    look: Callable[[MipState], Stop | None] = lambda _: None,
    options: Mapping[str, object] | None = None,
) -> MipState:
    """Solve at zero gap. `look` is called many times a second, and may give a reason to stop.

    Ctrl-C is returned as `Stop.INTERRUPT`.
    """
    seconds = watch.seconds_left()
    limits = {
        "time_limit": math.inf if seconds is None else seconds,
        "mip_max_nodes": min(_MOST_NODES, _MOST_NODES if node_limit is None else node_limit),
    }
    exact = {"mip_rel_gap": 0.0, "mip_abs_gap": 0.0, "threads": 1}
    highs = new_highs({**limits, **exact, **(options or {})})
    if not load(highs, program, integer.tolist()):
        return MipState()
    if start is not None:
        columns = np.arange(len(integer), dtype=np.int32)
        highs.setSolution(len(columns), columns, np.asarray(start, dtype=float))
    return _Solve(highs, bool(integer.any())).wait(watch, look)


class _Solve:
    """HiGHS works in a thread of its own, since it can go for seconds without a callback."""

    def __init__(self, highs: Any, has_integers: bool) -> None:
        self._highs, self._has_integers = highs, has_integers
        self._state, self._cancelled, self._ended = MipState(), threading.Event(), threading.Event()
        self._error: Exception | None = None

    def wait(self, watch: Watch, look: Callable[[MipState], Stop | None]) -> MipState:
        stop = None
        try:
            self._start()
            while stop is None and not self._ended.wait(_LOOK_SECONDS):
                stop = Stop.TIME if watch.seconds_left() == 0 else look(self._state)
        except KeyboardInterrupt:
            stop = Stop.INTERRUPT
        finally:
            self._cancelled.set()
        # If it is slow to notice, it is left to end by itself, and what it has told us stands.
        if self._ended.wait(_GRACE_SECONDS) and self._error is not None:
            raise self._error
        s = self._state
        if stop is None or (s.stopped_by is None and stop is not Stop.INTERRUPT):
            return s
        return MipState(s.x, s.value, s.bound, s.nodes, stop)

    def _start(self) -> None:
        try:
            threading.Thread(target=self._run, name="HiGHS", daemon=True).start()
        except RuntimeError as error:
            raise MemoryError("no room for another thread") from error

    def _run(self) -> None:
        highs = self._highs
        try:
            highs.cbMipImprovingSolution.subscribe(self._keep_solution)
            highs.cbMipInterrupt.subscribe(self._keep_bound)
            if not self._has_integers:
                highs.cbSimplexInterrupt.subscribe(lambda e: e.interrupt(self._cancelled.is_set()))
            highs.run()
            self._state = self._final_state()
        except Exception as error:  # such as MemoryError, which belongs to the caller
            self._error = error
        finally:
            highs.clearCallbacks()
            self._ended.set()

    def _keep_solution(self, event: Any) -> None:
        self._state.x = np.array(event.data_out.mip_solution)
        self._state.value = event.data_out.objective_function_value

    def _keep_bound(self, event: Any) -> None:
        self._state.bound = event.data_out.mip_dual_bound
        self._state.nodes = event.data_out.mip_node_count
        event.interrupt(self._cancelled.is_set())

    def _final_state(self) -> MipState:
        highs = self._highs
        status, info = highs.getModelStatus().name, highs.getInfo()
        state = MipState(nodes=max(0, info.mip_node_count))
        state.unbounded = status in ("kUnbounded", "kUnboundedOrInfeasible")
        if status in ("kOptimal", "kInfeasible"):
            state.stopped_by = None
        else:
            state.stopped_by = _STOPS.get(status, Stop.NUMERICAL)
        if status != "kInfeasible" and not state.unbounded and highs.getSolution().value_valid:
            state.x = np.array(highs.getSolution().col_value)
            state.value = info.objective_function_value
        if status == "kOptimal":
            state.bound = state.value
        elif self._has_integers and status in (*_STOPS, "kInterrupt"):
            state.bound = info.mip_dual_bound
        return state


@atexit.register
def _wait_at_exit() -> None:
    """A thread that ends while Python does can abort it, but a presolve can overrun by minutes."""
    for thread in threading.enumerate():
        if thread.name == "HiGHS":
            thread.join(_EXIT_SECONDS)
