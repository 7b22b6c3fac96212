"""Run many problems, say what they exercised, and report the first disagreement small."""

import os
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path, PurePath
from typing import NamedTuple

from pyharness.formats.problems import as_problem
from pyharness.formats.saving import keep_inputs, save_text
from pyharness.formats.text import FilePath
from pyharness.formats.writing import problem_file
from pyharness.model.as_written import with_spare_allowance
from pyharness.model.deck import Deck
from pyharness.model.errors import InputError
from pyharness.model.problem import Problem
from pyharness.model.run_record import PROGRAMS, TABLE_SIZE_1975, Program
from pyharness.solver.options import require_choice
from pyharness.thesis.running import require_sizes
from pyharness.verify.crosscheck.answers import Command, DifferenceKind, Implementation
from pyharness.verify.crosscheck.batches import Check, results, tasks
from pyharness.verify.crosscheck.cases import FAMILIES, Case, external_case, generated_case
from pyharness.verify.crosscheck.checks import LAGRANGIAN_PATHS, own_difference
from pyharness.verify.crosscheck.coverage import CONJECTURED_EVENTS, EVENTS, caveats, unread_output
from pyharness.verify.crosscheck.detection import (
    implementation_of,
    other_form_cure,
    prints_a_listing,
    row_check,
)
from pyharness.verify.crosscheck.external import OptimumCheck, RowCheck
from pyharness.verify.crosscheck.report import Crosscheck, Disagreement
from pyharness.verify.crosscheck.run_differences import Difference, mode_name, symptom
from pyharness.verify.crosscheck.shrinking import shrink
from pyharness.verify.crosscheck.tally import Tally
from pyharness.verify.suite.folder import folder_contents

DEFAULT_COUNT = 500
_BATCH_SIZE = 10
_ENDINGS = ("optimal_problems", "infeasible_problems")
_HARD_EVENTS = tuple(f"lagrangian_{name}" for name in LAGRANGIAN_PATHS)
_MIXED_EVENTS = ("unbounded_problems", "solves_handed_to_highs", "solves_kept_from_highs")
_CONJECTURED_NOTE = (
    "Yours was compared with the conjectured SEP, which tests SOL on the original constraints and "
    "can give a wrong optimum. If you did not mean that, state --no-conjectured."
)


class _Plan(NamedTuple):
    compared: str
    check: Check
    generate: Callable[[int], Case]
    events: tuple[str, ...]
    batch_size: int = _BATCH_SIZE
    notes: tuple[str, ...] = ()
    not_compared: tuple[str, ...] = ()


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
    conjectured: bool | None = None,
) -> Crosscheck:
    """Run the same problems through several implementations, up to the first disagreement.

    By default it compares our Fortran, our Python and independent solvers. With `against`, it
    compares your implementation with ours.

    Args:
        problems: Problems, decks, files, or folders of files, to be tried first.
        count: How many seeded random problems follow: 500 by default, or none after `problems`.
        seed: Chooses the random problems.
        family: Their kind: `"binary"`, `"mixed"` or `"all"`.
        against: Your implementation. A function, or its name as `"module:function"`, takes a `Deck`
            and returns a listing, the fields of the JSON of `run`, a `Run` or a `Result`. A
            command reads a deck from standard input, or from the file that replaces `{}`, and
            prints a listing or that JSON.
        program: Whether yours is `"sep"` or `"balas"`. Detected if None.
        corrected: Whether yours is without the 1975 defects. Detected if None.
        table_size: The rows in the table of your SEP. Detected if None.
        row_limit: Yours may stop after this many rows, and is then compared that far.
        punched: Give your command its deck in the FORMATs `I2` and `25E5.0`.
        optimum_only: Compare only the status and the optimum, for a solver with another search.
        executor: Spreads the problems over threads, processes or a cluster.
        out: A folder in which to save the problem of a disagreement.
        progress: Called after each batch with the number of problems in it.
        as_written: Take every digit of a file literally, as is always done with `against`.
        conjectured: Whether your SEP follows our restoration of its lost page. Detected if None.

    Returns:
        A report, which prints as the command shows it. It is true, and so is its `ok`, only if all
        agreed. Otherwise `disagreement` has the problem, made as small as possible, and its first
        `difference`. `problems`, `counts` and `covered` say what was run. `not_exercised`,
        `not_compared` and `notes` say what was left out.

    Raises:
        InputError: A file cannot be read, a folder holds no problem, the arguments contradict
            each other, or your implementation gives no usable answer to a first small deck.

    Example:
        >>> import pyharness
        >>> def mine(deck):
        ...     return pyharness.run("balas", deck).listing
        >>> report = pyharness.crosscheck(["golden/decks/thesis.deck"], against=mine)
        >>> report.ok, report.covered["balas_rows"]
        (True, (51, 51))
    """
    require_choice("family", family, FAMILIES)
    require_choice("program", program or "sep", PROGRAMS)
    require_sizes(table_size, row_limit)
    described = (program, corrected, table_size, row_limit, conjectured)
    _require_consistent(against is not None, family, described, punched, optimum_only)
    given = [problems] if isinstance(problems, Problem | Deck | str | PurePath) else problems
    ignored: list[Path] = []
    # Another implementation gets a deck, which holds only decimals: 0.333333333333 is not 1/3.
    as_written = as_written or against is not None
    read = (as_problem(one, as_written=as_written) for one in _with_folders_opened(given, ignored))
    read = (with_spare_allowance(one) for one in read)  # The oracles get the rows that solve does.
    cases = [Case(PurePath(p.name).stem or f"problem-{k}", p) for k, p in enumerate(read, start=1)]
    count = (0 if cases else DEFAULT_COUNT) if count is None else count
    if count < 0 or not (cases or count):
        raise InputError("there is nothing to compare: give a file or a count of at least 1")
    if against is None:
        plan = _own_plan(family, seed)
    else:
        theirs = implementation_of(against, punched, with_rows=not optimum_only)
        check = OptimumCheck(theirs) if optimum_only else row_check(theirs, *described)
        plan = _external_plan(check, seed, punched, size_is_detected=table_size is None)
    if ignored:
        files = f"{len(ignored):,} other file(s) in the folders, such as {ignored[0]}."
        plan = plan._replace(not_compared=(*plan.not_compared, files))
    tally = Tally()
    for batch in results(tasks(plan.check, cases, plan.generate, count, plan.batch_size), executor):
        tally.add(batch.tally)
        if progress is not None:
            progress(batch.tally.counts["problems"])
    found = batch.failure and _shrunk(plan.check, *batch.failure)
    return _report(plan, tally, found, out, [case.problem.name for case in cases])


def _with_folders_opened(
    given: Iterable[Problem | Deck | FilePath], ignored: list[Path]
) -> Iterator[Problem | Deck | FilePath]:
    """A folder stands for the files that `check` would take from it. The rest join `ignored`."""
    for one in given:
        if not (isinstance(one, str | os.PathLike) and _is_folder(one)):
            yield one
            continue
        found = folder_contents(Path(one))
        if not found.decks:
            raise InputError("the folder holds no deck, MPS, LP or OPB file", os.fspath(one))
        ignored += found.ignored
        yield from found.decks


def _is_folder(path: FilePath) -> bool:
    """False for `-`, which is standard input, and for a path that reading will report."""
    return path != "-" and os.path.isdir(path)  # noqa: PTH112


def _require_consistent(
    external: bool, family: str, described: tuple[object, ...], punched: bool, optimum_only: bool
) -> None:
    is_described = any(value is not None for value in described)
    names = "program, corrected, conjectured, table size and row limit"
    if not external and (is_described or punched or optimum_only):
        raise InputError(f"{names}, punched and optimum only go with against")
    if external and family == "mixed":
        raise InputError("your implementation is tried on decks, not on mixed problems")
    if optimum_only and is_described:
        raise InputError(f"{names} describe rows, which optimum only does not compare")


def _own_plan(family: str, seed: int) -> _Plan:
    binary = (*EVENTS["sep"], *CONJECTURED_EVENTS, *EVENTS["balas"], *_HARD_EVENTS)
    rules = () if family == "mixed" else binary
    rules += () if family == "binary" else _MIXED_EVENTS
    generate = partial(generated_case, family, seed)
    return _Plan("Fortran, Python and the oracles", own_difference, generate, _ENDINGS + rules)


def _external_plan(
    check: RowCheck | OptimumCheck, seed: int, punched: bool, size_is_detected: bool
) -> _Plan:
    size = 1 if isinstance(check.implementation, Command) else _BATCH_SIZE
    if isinstance(check, OptimumCheck):
        generate = partial(external_case, seed, exact_in_a_real=True, settings=None)
        compared, rows_unread = "your status and optimum with ours", ("The rows of the search.",)
        return _Plan(compared, check, generate, _ENDINGS, size, not_compared=rows_unread)
    is_exact = punched or prints_a_listing(check.implementation)
    generate = partial(external_case, seed, exact_in_a_real=is_exact, settings=check.settings)
    notes: tuple[str, ...] = ()
    if size_is_detected and check.table_sizes != (TABLE_SIZE_1975,):
        rows = " or ".join(map(str, check.table_sizes))
        seen = f"acts as one of {rows} rows" if rows else "was not seen to fill"
        notes = (f"Your table {seen}. To require the 150 rows of 1975, state that size.",)
    compared = f"your implementation and {mode_name(check.settings)}"
    events = EVENTS[check.settings.program]
    if check.settings.conjectured:
        events, notes = events + CONJECTURED_EVENTS, (*notes, _CONJECTURED_NOTE)
    return _Plan(compared, check, generate, events, size, notes)


def _report(
    plan: _Plan,
    tally: Tally,
    found: Disagreement | None,
    out: FilePath | None,
    inputs: list[str],
) -> Crosscheck:
    notes = [*plan.notes, *caveats(tally.counts)]
    if found is not None and out is not None:
        path = Path(out, f"{found.name}-shrunk{problem_file(found.problem)[0]}")
        try:
            keep_inputs(path, inputs)
            save_text(path, found.text)
            found = replace(found, saved_as=str(path))
        except InputError as error:
            notes.append(f"The disagreement was not saved: {error}.")
    problems = tally.counts.pop("problems")
    return Crosscheck(
        plan.compared,
        problems,
        counts=dict(sorted(tally.counts.items())),
        disagreement=found,
        not_exercised=tuple(event for event in plan.events if not tally.counts[event]),
        notes=tuple(notes),
        covered=tally.ranges,
        not_compared=(*plan.not_compared, *unread_output(tally)),
    )


def _shrunk(check: Check, case: Case, difference: Difference) -> Disagreement:
    """A smaller problem must not swap the fault for another, or for a limit of a right program."""
    theirs = check if isinstance(check, RowCheck | OptimumCheck) else None
    limits = theirs.limits_kept(case.problem) if theirs else set()

    def fails_alike(problem: Problem) -> bool:
        nonlocal difference
        with suppress(InputError):  # A smaller problem may have a number that cannot be punched.
            if theirs and not limits <= theirs.limits_kept(problem):
                return False
            found = check(replace(case, problem=problem), Tally())
            if found is not None and symptom(found) == symptom(difference):
                difference = found
                return True
        return False

    problem = case.problem
    if difference.kind is not DifferenceKind.TIMEOUT:
        problem = shrink(case.problem, fails_alike)
        if theirs and (cure := _cure(theirs, [case, replace(case, problem=problem)])):
            difference = replace(difference, hint=cure)
    return Disagreement(case.name, problem, problem_file(problem)[1], difference, None)


def _cure(check: RowCheck | OptimumCheck, cases: list[Case]) -> str | None:
    def passes(other: Command) -> bool:
        return not any(replace(check, implementation=other)(case, Tally()) for case in cases)

    return other_form_cure(check.implementation, passes)
