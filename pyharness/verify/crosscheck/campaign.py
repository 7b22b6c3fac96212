"""Run many problems, here or on any executor, and report the disagreements small."""

from collections import Counter, deque
from collections.abc import Callable, Generator, Iterable, Iterator, Mapping
from concurrent.futures import Executor, Future
from contextlib import closing
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path, PurePath
from typing import TypeAlias

from pyharness.formats.problems import as_problem
from pyharness.formats.saving import save_text
from pyharness.formats.text import FilePath
from pyharness.formats.writing import problem_file
from pyharness.model.deck import Deck
from pyharness.model.errors import InputError
from pyharness.model.problem import Problem
from pyharness.model.run import PROGRAMS, Program
from pyharness.solver.options import require_choice
from pyharness.verify.crosscheck.cases import FAMILIES, Case, generated_case
from pyharness.verify.crosscheck.checks import own_difference
from pyharness.verify.crosscheck.external import Command, Implementation, external_check
from pyharness.verify.crosscheck.rows import Difference, mode_name
from pyharness.verify.crosscheck.shrinking import shrink

DEFAULT_COUNT = 500
_BATCHES_IN_FLIGHT = 512
_LARGEST_FOR_EXTERNAL = 8
"""With so few variables a table of 150 rows cannot overflow."""

_Check: TypeAlias = Callable[[Case, Counter[str]], Difference | None]
_Batch: TypeAlias = tuple[Counter[str], Case | None, Difference | None]


@dataclass(frozen=True, slots=True)
class Disagreement:
    """A problem on which two implementations part, after shrinking."""

    name: str
    problem: Problem = field(repr=False)
    text: str = field(repr=False)
    """As a deck, or as an LP file if it is not in the standard form."""
    difference: Difference
    saved_as: str | None


@dataclass(frozen=True, slots=True)
class Crosscheck:
    """A campaign, which ends at its first disagreement."""

    compared: str
    problems: int
    counts: Mapping[str, int] = field(repr=False)
    disagreement: Disagreement | None

    @property
    def ok(self) -> bool:
        """Whether everything agreed."""
        return self.disagreement is None


def crosscheck(
    problems: Iterable[Problem | Deck | FilePath] = (),
    *,
    count: int | None = None,
    seed: int = 0,
    family: str = "all",
    against: Implementation | str | None = None,
    program: Program | None = None,
    corrected: bool | None = None,
    executor: Executor | None = None,
    out: FilePath | None = None,
    progress: Callable[[int], object] | None = None,
) -> Crosscheck:
    """Compare on the given problems and on `count` seeded ones: 500 if none is given.

    `against` is your own `program`, `corrected` or not: a function of a `Deck` that returns the
    fields of the JSON of `run`, or a command that prints them. `progress` hears how many more
    problems are done, and a disagreement is saved in the folder `out`.
    """
    require_choice("family", family, FAMILIES)
    require_choice("program", program or "sep", PROGRAMS)
    if against is None and (program, corrected) != (None, None):
        raise InputError("program and corrected describe your implementation: give it with against")
    if against is not None and family == "mixed":
        raise InputError("your implementation is tried on decks, not on mixed problems")
    given = [problems] if isinstance(problems, Problem | Deck | str | PurePath) else problems
    cases = [_case(problem, k) for k, problem in enumerate(given, start=1)]
    count = (0 if cases else DEFAULT_COUNT) if count is None else count
    if count < 0 or not (cases or count):
        raise InputError("there is nothing to compare: give a file or a count of at least 1")
    check: _Check = own_difference
    compared, generate, size = (
        "Fortran, Python and the oracles",
        partial(generated_case, family, seed),
        20,
    )
    if against is not None:
        check = theirs = external_check(against, program, corrected)
        compared = f"your implementation and {mode_name(theirs.settings)}"
        generate = partial(generated_case, "binary", seed, largest=_LARGEST_FOR_EXTERNAL)
        size = 1 if isinstance(theirs.implementation, Command) else size
    tasks = _tasks(check, cases, generate, count, size)
    tally: Counter[str] = Counter()
    with closing(_results(tasks, executor)) as results:
        for counts, case, difference in results:
            tally += counts
            if progress is not None:
                progress(counts["problems"])
            if case is not None and difference is not None:
                break
    found = None if case is None or difference is None else _shrunk(check, case, difference, out)
    return Crosscheck(compared, tally.pop("problems"), dict(sorted(tally.items())), found)


def _case(problem: Problem | Deck | FilePath, number: int) -> Case:
    problem = as_problem(problem)
    return Case(PurePath(problem.name).stem or f"problem-{number}", problem)


def _tasks(
    check: _Check, cases: list[Case], generate: Callable[[int], Case], count: int, size: int
) -> Iterator[Callable[[], _Batch]]:
    for case in cases:
        yield partial(_run_batch, check, [case])
    for start in range(0, count, size):
        yield partial(_run_generated, check, generate, range(start, min(count, start + size)))


def _run_generated(check: _Check, generate: Callable[[int], Case], indices: range) -> _Batch:
    return _run_batch(check, map(generate, indices))


def _run_batch(check: _Check, cases: Iterable[Case]) -> _Batch:
    tally: Counter[str] = Counter()
    for case in cases:
        tally["problems"] += 1
        if (difference := check(case, tally)) is not None:
            return tally, case, difference
    return tally, None, None


def _results(
    tasks: Iterator[Callable[[], _Batch]], executor: Executor | None
) -> Generator[_Batch, None, None]:
    """In the order of the tasks, so that the outcome does not depend on the executor."""
    if executor is None:
        yield from (task() for task in tasks)
        return
    pending: deque[Future[_Batch]] = deque()
    try:
        for task in tasks:
            pending.append(executor.submit(task))
            if len(pending) >= _BATCHES_IN_FLIGHT:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()
    finally:
        for future in pending:
            future.cancel()


def _shrunk(
    check: _Check, case: Case, difference: Difference, out: FilePath | None
) -> Disagreement:
    def fails(problem: Problem) -> bool:
        nonlocal difference
        found = check(replace(case, problem=problem), Counter())
        difference = found or difference
        return found is not None

    problem = shrink(case.problem, fails)
    extension, text = problem_file(problem)
    path = None if out is None else Path(out, f"{case.name}-shrunk{extension}")
    if path is not None:
        save_text(path, text)
    return Disagreement(case.name, problem, text, difference, None if path is None else str(path))
