"""The script of a child process that runs the MIP solver of HiGHS for `mip_process.py`.

It writes its greeting, and reads pickles from standard input: a job, or None to cancel the running
job. It answers each job with pickled dictionaries of fields of `MipState`; the last one has the
`status` of HiGHS too. It imports nothing from `pyharness`, so that it starts quickly. Its arguments
are the folders in which to look for HiGHS and NumPy.
"""

import os
import pickle
import signal
import sys
import threading
from contextlib import suppress
from queue import Empty, SimpleQueue
from typing import Any, BinaryIO

IDLE_SECONDS = 10.0
"""The process ends by itself if no job comes for this long."""
GREETING = b"sep1975\n"

_WITH_BOUND = ("kTimeLimit", "kSolutionLimit", "kMemoryLimit", "kInterrupt")
_WITHOUT_SOLUTION = ("kInfeasible", "kUnbounded", "kUnboundedOrInfeasible")


class _Job:
    """One solve. It reports each solution and bound at once, since it may be killed."""

    def __init__(self, model: tuple[Any, ...], options: dict[str, object]) -> None:
        self._model, self._options = model, options
        self._has_integers = model[-1].any()
        self._reported: dict[str, float] = {}
        self.cancelled = False

    def run(self, highspy: Any, answers: BinaryIO) -> None:
        self._answers, highs = answers, highspy.Highs()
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

    def _send(self, **report: object) -> None:
        self._answers.write(pickle.dumps(report))
        self._answers.flush()


def _listen(jobs: SimpleQueue[_Job]) -> None:
    """The input ends when the parent does, in whatever way, and takes this process with it."""
    try:
        while True:
            if (message := pickle.load(sys.stdin.buffer)) is not None:
                jobs.put(job := _Job(*message))
            else:
                job.cancelled = True
    finally:
        os._exit(0)


def _serve(answers: BinaryIO) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # The parent decides what Ctrl-C means.
    answers.write(GREETING)
    answers.flush()
    sys.path += sys.argv[1:]  # Last, so that a user's queue.py cannot hide the standard one.
    import highspy

    jobs: SimpleQueue[_Job] = SimpleQueue()
    threading.Thread(target=_listen, args=[jobs], daemon=True).start()
    with suppress(Empty):
        while True:
            jobs.get(timeout=IDLE_SECONDS).run(highspy, answers)


if __name__ == "__main__":
    to_parent = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # Whatever HiGHS prints must not get among the answers.
    try:
        _serve(to_parent)
    except Exception as error:
        to_parent.write(pickle.dumps({"fault": f"failed with {error!r}"}))
        to_parent.flush()
    finally:
        os._exit(0)  # An ordinary exit would wait for the listener to release standard input.
