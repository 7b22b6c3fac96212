"""Check problems in batches, here or on any executor, up to the first disagreement."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor, Future, ProcessPoolExecutor, ThreadPoolExecutor, wait
from functools import partial
from itertools import islice
from typing import NamedTuple, TypeAlias

from pyharness.model.errors import InputError
from pyharness.verify.crosscheck.cases import Case
from pyharness.verify.crosscheck.run_differences import Difference
from pyharness.verify.crosscheck.tally import Tally

Check: TypeAlias = Callable[[Case, Tally], Difference | None]

_FEWEST_IN_FLIGHT, _MOST_IN_FLIGHT = 8, 512


class Batch(NamedTuple):
    """What was counted, and the problem on which the batch ended early."""

    tally: Tally
    failure: tuple[Case, Difference] | None


_Task: TypeAlias = Callable[[], Batch]


def tasks(
    check: Check, cases: list[Case], generate: Callable[[int], Case], count: int, size: int
) -> Iterator[_Task]:
    """A task for each given case, then one for every `size` generated cases."""
    for case in cases:
        yield partial(_run, check, [case])
    for start in range(0, count, size):
        yield partial(_run_generated, check, generate, range(start, min(count, start + size)))


def results(work: Iterator[_Task], executor: Executor | None) -> Iterator[Batch]:
    """The batches in the order of their tasks, so that the executor cannot change the report."""
    if executor is not None:
        yield from _spread(work, executor)
        return
    for task in work:
        yield (batch := task())
        if batch.failure:
            return


def _run_generated(check: Check, generate: Callable[[int], Case], indices: range) -> Batch:
    return _run(check, map(generate, indices))


def _run(check: Check, cases: Iterable[Case]) -> Batch:
    tally = Tally()
    for case in cases:
        tally.counts["problems"] += 1
        try:
            difference = check(case, tally)
        except InputError as error:
            source = error.source or case.problem.name or case.name
            raise InputError(error.cause, source, error.line) from None
        if difference is not None:
            return Batch(tally, (case, difference))
    return Batch(tally, None)


def _spread(work: Iterator[_Task], executor: Executor) -> Iterator[Batch]:
    # Dask's futures can be cancelled as their result arrives, and then log an InvalidStateError.
    # So an unknown executor finishes what it was given, and is given more only as results come.
    can_cancel = isinstance(executor, ThreadPoolExecutor | ProcessPoolExecutor)
    pending: deque[Future[Batch]] = deque()
    done = 0
    try:
        while True:
            window = _MOST_IN_FLIGHT if can_cancel else _FEWEST_IN_FLIGHT + done // 4
            room = min(window, _MOST_IN_FLIGHT) - len(pending)
            pending.extend(map(executor.submit, islice(work, room)))
            if not pending:
                return
            yield (batch := pending.popleft().result())
            done += 1
            if batch.failure:
                break
        if not can_cancel:
            wait(pending)
    finally:
        for future in pending if can_cancel else ():
            future.cancel()
