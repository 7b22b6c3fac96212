"""Run many problems, say what they exercised, and report the first disagreement small."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import Executor
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path, PurePath
from typing import NamedTuple

from pyharness.formats.problems import as_problem
from pyharness.formats.saving import keep_inputs, save_text
from pyharness.formats.text import FilePath
from pyharness.formats.writing import problem_file
from pyharness.model.deck import Deck
from pyharness.model.errors import InputError
from pyharness.model.problem import Problem
from pyharness.model.run import PROGRAMS, TABLE_SIZE_1975, Program
from pyharness.solver.options import require_choice
from pyharness.thesis.run import require_sizes
from pyharness.verify.crosscheck.answers import Command, DifferenceKind, Implementation
from pyharness.verify.crosscheck.batches import Check, results, tasks
from pyharness.verify.crosscheck.cases import FAMILIES, Case, external_case, generated_case
from pyharness.verify.crosscheck.checks import LAGRANGIAN_PATHS, own_difference
from pyharness.verify.crosscheck.coverage import EVENTS, caveats
from pyharness.verify.crosscheck.external import OptimumCheck, RowCheck
from pyharness.verify.crosscheck.probing import implementation_of, prints_a_listing, row_check
from pyharness.verify.crosscheck.rows import Difference, mode_name
from pyharness.verify.crosscheck.shrinking import shrink

DEFAULT_COUNT = 500
_BATCH_SIZE = 10
_ENDINGS = ("optimal_problems", "infeasible_problems")
_HARD_EVENTS = tuple(f"lagrangian_{name}" for name in LAGRANGIAN_PATHS)
_MIXED_EVENTS = ("unbounded_problems", "solves_handed_to_highs", "solves_kept_from_highs")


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
    not_exercised: tuple[str, ...] = field(default=(), repr=False)
    """The counts that a campaign should reach, and this one did not."""
    notes: tuple[str, ...] = ()
    """What was assumed, or compared only in part."""

    @property
    def ok(self) -> bool:
        """Whether everything agreed."""
        return self.disagreement is None


class _Plan(NamedTuple):
    compared: str
    check: Check
    generate: Callable[[int], Case]
    events: tuple[str, ...]
    batch_size: int = _BATCH_SIZE
    notes: tuple[str, ...] = ()


def crosscheck(
    problems: Iterable[Problem | Deck | FilePath] = (),
    *,
    count: int | None = None,
    seed: int = 0,
    family: str = "all",
    against: Implementation | str | None = None,
    program: Program | None = None,
    corrected: bool | None = None,
    table_size: int | None = None,
    row_limit: int | None = None,
    punched: bool = False,
    optimum_only: bool = False,
    executor: Executor | None = None,
    out: FilePath | None = None,
    progress: Callable[[int], object] | None = None,
    as_written: bool = False,
) -> Crosscheck:
    """Compare on the given problems and on `count` seeded ones: 500 if none is given.

    `against` is your own implementation: a function of a `Deck` that returns the fields of the JSON
    of `run` or a listing, or a command that prints either, and may want its deck `punched`. The
    four arguments after it describe it; `optimum_only` is for a solver with another search.
    `progress` hears how many more problems are done. A disagreement is saved in the folder `out`.
    """
    require_choice("family", family, FAMILIES)
    require_choice("program", program or "sep", PROGRAMS)
    require_sizes(table_size, row_limit)
    described = (program, corrected, table_size, row_limit)
    _require_consistent(against is not None, family, described, punched, optimum_only)
    given = [problems] if isinstance(problems, Problem | Deck | str | PurePath) else problems
    # Another implementation is handed a deck, which cannot hold a third.
    read = (as_problem(one, as_written=as_written or against is not None) for one in given)
    cases = [Case(PurePath(p.name).stem or f"problem-{k}", p) for k, p in enumerate(read, start=1)]
    count = (0 if cases else DEFAULT_COUNT) if count is None else count
    if count < 0 or not (cases or count):
        raise InputError("there is nothing to compare: give a file or a count of at least 1")
    if against is None:
        plan = _own_plan(family, seed)
    else:
        theirs = implementation_of(against, punched, with_rows=not optimum_only)
        check = OptimumCheck(theirs) if optimum_only else row_check(theirs, *described)
        plan = _external_plan(check, seed, punched, told=table_size is None)
    tally: Counter[str] = Counter()
    for batch in results(tasks(plan.check, cases, plan.generate, count, plan.batch_size), executor):
        tally += batch.tally
        if progress is not None:
            progress(batch.tally["problems"])
    found = batch.failure and _shrunk(plan.check, *batch.failure)
    return _report(plan, tally, found, out, [case.problem.name for case in cases])


def _require_consistent(
    external: bool, family: str, described: tuple[object, ...], punched: bool, optimum_only: bool
) -> None:
    said = any(value is not None for value in described)
    names = "program, corrected, table size and row limit"
    if not external and (said or punched or optimum_only):
        raise InputError(f"{names}, punched and optimum only go with against")
    if external and family == "mixed":
        raise InputError("your implementation is tried on decks, not on mixed problems")
    if optimum_only and said:
        raise InputError(f"{names} describe rows, which optimum only does not compare")


def _own_plan(family: str, seed: int) -> _Plan:
    rules = () if family == "mixed" else (*EVENTS["sep"], *EVENTS["balas"], *_HARD_EVENTS)
    rules += () if family == "binary" else _MIXED_EVENTS
    generate = partial(generated_case, family, seed)
    return _Plan("Fortran, Python and the oracles", own_difference, generate, _ENDINGS + rules)


def _external_plan(check: RowCheck | OptimumCheck, seed: int, punched: bool, told: bool) -> _Plan:
    size = 1 if isinstance(check.implementation, Command) else _BATCH_SIZE
    if isinstance(check, OptimumCheck):
        generate = partial(external_case, seed, plain=True)
        return _Plan("your status and optimum with ours", check, generate, _ENDINGS, size)
    generate = partial(external_case, seed, plain=punched or prints_a_listing(check.implementation))
    notes: tuple[str, ...] = ()
    if told and check.table_sizes != (TABLE_SIZE_1975,):
        rows = " or ".join(map(str, check.table_sizes))
        seen = f"acts as one of {rows} rows" if rows else "was not seen to fill"
        notes = (f"Your table {seen}. To hold it to the 150 rows of 1975, state that size.",)
    compared = f"your implementation and {mode_name(check.settings)}"
    return _Plan(compared, check, generate, EVENTS[check.settings.program], size, notes)


def _report(
    plan: _Plan,
    tally: Counter[str],
    found: Disagreement | None,
    out: FilePath | None,
    inputs: list[str],
) -> Crosscheck:
    notes = [*plan.notes, *caveats(tally)]
    if found is not None and out is not None:
        path = Path(out, f"{found.name}-shrunk{problem_file(found.problem)[0]}")
        try:
            keep_inputs(path, inputs)
            save_text(path, found.text)
            found = replace(found, saved_as=str(path))
        except InputError as error:
            notes.append(f"The disagreement was not saved: {error}.")
    problems, missed = tally.pop("problems"), tuple(e for e in plan.events if not tally[e])
    counts = dict(sorted(tally.items()))
    return Crosscheck(plan.compared, problems, counts, found, missed, tuple(notes))


def _shrunk(check: Check, case: Case, difference: Difference) -> Disagreement:
    def fails(problem: Problem) -> bool:
        """In the same way. A smaller problem may have a number that cannot be punched."""
        nonlocal difference
        with suppress(InputError):
            found = check(replace(case, problem=problem), Counter())
            if found is not None and found.kind is difference.kind:
                difference = found
                return True
        return False

    problem = (
        case.problem if difference.kind is DifferenceKind.TIMEOUT else shrink(case.problem, fails)
    )
    return Disagreement(case.name, problem, problem_file(problem)[1], difference, None)
