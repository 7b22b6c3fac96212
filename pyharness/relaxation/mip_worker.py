"""The worker that runs the MIP solver of HiGHS in a child process, for `mip_process.py`.

It receives a job, or None to cancel the running job. It answers each job with reports of fields of
`MipState`; the last one has the `status` of HiGHS too. It imports nothing from `pyharness`, so that
it starts quickly.
"""

import os
import threading
from collections.abc import Callable
from contextlib import suppress
from queue import Empty, SimpleQueue
from typing import Any

IDLE_SECONDS = 10.0
"""The process ends by itself if no job comes for this long."""

_WITH_BOUND = ("kTimeLimit", "kSolutionLimit", "kMemoryLimit", "kInterrupt")
_WITHOUT_SOLUTION = ("kInfeasible", "kUnbounded", "kUnboundedOrInfeasible")


class _Job:
    """One solve. It reports each solution and bound at once, since it may be killed."""

    def __init__(self, model: tuple[Any, ...], options: dict[str, object]) -> None:
        self._model, self._options = model, options
        self._has_integers = model[-1].any()
        self._reported: dict[str, float] = {}
        self.cancelled = False

    def run(self, highspy: Any, send: Callable[..., None]) -> None:
        self._send, highs = send, highspy.Highs()
        for name, value in self._options.items():
            highs.setOptionValue(name, value)
        if highs.passModel(*self._model) != highspy.HighsStatus.kOk:
            return self._send(status="kModelError")
        highs.cbMipImprovingSolution.subscribe(self._report_solution)
        highs.cbMipInterrupt.subscribe(self._report_bound)
        if not self._has_integers:
            highs.cbSimplexInterrupt.subscribe(lambda event: event.interrupt(self.cancelled))
        highs.run()
        return self._send(**self._final_report(highs))

    def _report_solution(self, event: Any) -> None:
        found = event.data_out
        self._send(x=found.mip_solution, value=found.objective_function_value)

    def _report_bound(self, event: Any) -> None:
        report = {"bound": event.data_out.mip_dual_bound, "nodes": event.data_out.mip_node_count}
        if report != self._reported:
            self._reported = report
            self._send(**report)
        event.interrupt(self.cancelled)

    def _final_report(self, highs: Any) -> dict[str, object]:
        status, info, solution = highs.getModelStatus().name, highs.getInfo(), highs.getSolution()
        report = {"status": status, "nodes": max(0, info.mip_node_count)}
        if status not in _WITHOUT_SOLUTION and solution.value_valid:
            report |= {"x": solution.col_value, "value": info.objective_function_value}
        if status == "kOptimal":
            report["bound"] = info.objective_function_value
        elif self._has_integers and status in _WITH_BOUND:
            report["bound"] = info.mip_dual_bound
        return report


def _listen(receive: Callable[[], Any], jobs: SimpleQueue[_Job]) -> None:
    """The input ends when the parent does, in whatever way, and takes this process with it."""
    try:
        while True:
            if (message := receive()) is not None:
                jobs.put(job := _Job(*message))
            else:
                job.cancelled = True
    finally:
        os._exit(0)


def serve(receive: Callable[[], Any], send: Callable[..., None]) -> None:
    """Solve each job that comes, until none has come for a while."""
    import highspy

    jobs: SimpleQueue[_Job] = SimpleQueue()
    threading.Thread(target=_listen, args=[receive, jobs], daemon=True).start()
    with suppress(Empty):
        while True:
            jobs.get(timeout=IDLE_SECONDS).run(highspy, send)
