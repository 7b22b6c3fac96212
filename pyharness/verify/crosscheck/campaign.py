"""Run many problems, say what they exercised, and report the first disagreement small."""

import os
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor
from contextlib import ExitStack, suppress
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
from pyharness.model.reduction import reduce_to_deck
from pyharness.model.run_record import PROGRAMS, TABLE_SIZE_1975, Program
from pyharness.solver.options import require_choice
from pyharness.thesis.running import require_sizes
from pyharness.verify.crosscheck.answers import (
    DifferenceKind,
    Implementation,
    InAnotherProcess,
    Tested,
)
from pyharness.verify.crosscheck.batches import Check, results, tasks
from pyharness.verify.crosscheck.cases import FAMILIES, Case, external_case, generated_case
from pyharness.verify.crosscheck.causes import EARLIER_CALLS, advice_on, with_advice
from pyharness.verify.crosscheck.checks import LAGRANGIAN_PATHS, own_difference
from pyharness.verify.crosscheck.coverage import CONJECTURED_EVENTS, EVENTS, caveats, unread_output
from pyharness.verify.crosscheck.detection import Stated, implementation_of, row_check
from pyharness.verify.crosscheck.external import OptimumCheck, RowCheck
from pyharness.verify.crosscheck.functions import notes_on_its_process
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
    stated: Stated | None = None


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
            prints a listing or that JSON. Prefer the name to the function itself: it runs in a
            process of its own, so that a Fortran `STOP` or an endless loop is reported.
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
        >>> mine = "examples/plain_balas.py:balas"
        >>> report = pyharness.crosscheck(["golden/decks/thesis.deck"], against=mine)
        >>> report.ok, report.covered["balas_rows"]
        (True, (56, 56))
    """
    require_choice("family", family, FAMILIES)
    require_choice("program", program or "sep", PROGRAMS)
    require_sizes(table_size, row_limit)
    stated = Stated(program, corrected, table_size, row_limit, conjectured)
    _require_consistent(against is not None, family, stated, punched, optimum_only)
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
    with ExitStack() as cleanup:
        if against is None:
            plan = _own_plan(family, seed)
        else:
            theirs = implementation_of(against, punched, cleanup, with_rows=not optimum_only)
            plan = _external_plan(theirs, None if optimum_only else stated, seed)
            plan = plan._replace(notes=(*plan.notes, *notes_on_its_process(against, theirs)))
        tally, found = _try_all(plan, cases, count, executor, progress)
    if ignored:
        files = f"{len(ignored):,} other file(s) in the folders, such as {ignored[0]}."
        plan = plan._replace(not_compared=(*plan.not_compared, files))
    return _report(plan, tally, found, out, [case.problem.name for case in cases])


def _try_all(
    plan: _Plan,
    cases: list[Case],
    count: int,
    executor: Executor | None,
    progress: Callable[[int], object] | None,
) -> tuple[Tally, Disagreement | None]:
    tally, work = Tally(), tasks(plan.check, cases, plan.generate, count, plan.batch_size)
    try:
        for batch in results(work, executor):
            tally.add(batch.tally)
            if progress is not None:
                progress(batch.tally.counts["problems"])
    except KeyboardInterrupt as interrupt:
        if plan.batch_size == 1:
            done = tally.counts["problems"]
            case = cases[done] if done < len(cases) else plan.generate(done - len(cases))
            text = problem_file(case.problem)[1].rstrip()
            interrupt.__notes__ = [f"It was waiting for the answer to {case.name}:\n{text}"]
        raise
    return tally, batch.failure and _disagreement(plan, *batch.failure)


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
    external: bool, family: str, stated: Stated, punched: bool, optimum_only: bool
) -> None:
    is_described = any(value is not None for value in stated)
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


def _external_plan(theirs: Tested, stated: Stated | None, seed: int) -> _Plan:
    """`stated` is None if only the optimum is compared."""
    size = 1 if isinstance(theirs, InAnotherProcess) else _BATCH_SIZE
    if stated is None:
        generate = partial(external_case, seed, settings=None)
        compared, unread = "your status and optimum with ours", ("The rows of the search.",)
        return _Plan(compared, OptimumCheck(theirs), generate, _ENDINGS, size, not_compared=unread)
    check = row_check(theirs, stated)
    generate = partial(external_case, seed, settings=check.settings)
    notes: tuple[str, ...] = ()
    if stated.table_size is None and check.table_sizes != (TABLE_SIZE_1975,):
        rows = " or ".join(map(str, check.table_sizes))
        seen = f"acts as one of {rows} rows" if rows else "was not seen to fill"
        notes = (f"Your table {seen}. To require the 150 rows of 1975, state that size.",)
    compared = f"your implementation and {mode_name(check.settings)}"
    events = EVENTS[check.settings.program]
    if check.settings.conjectured:
        events += CONJECTURED_EVENTS
        notes += () if stated.conjectured else (_CONJECTURED_NOTE,)
    return _Plan(compared, check, generate, events, size, notes, stated=stated)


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


def _disagreement(plan: _Plan, case: Case, difference: Difference) -> Disagreement:
    """The failure on the smallest problem that has the same cause, with advice on that cause."""
    advice = _advice(plan, case, difference)
    if advice != EARLIER_CALLS and difference.kind is not DifferenceKind.TIMEOUT:
        small, its_difference = _shrunk(plan.check, case, difference)
        its_advice = advice if small == case else _advice(plan, small, its_difference)
        if its_advice is None or (advice is not None and its_advice != EARLIER_CALLS):
            case, difference, advice = small, its_difference, its_advice
    text = problem_file(case.problem)[1]
    return Disagreement(case.name, case.problem, text, with_advice(difference, advice), None)


def _advice(plan: _Plan, case: Case, difference: Difference) -> str | None:
    if not isinstance(check := plan.check, RowCheck | OptimumCheck):
        return None

    def retry(theirs: Tested, deck: Deck) -> Difference | None:
        tried = replace(case, problem=deck.to_problem())
        return replace(check, implementation=theirs)(tried, Tally())

    def passes_from_the_start(theirs: Tested) -> bool:
        # Earlier calls may have misled the detection too.
        again = OptimumCheck(theirs) if plan.stated is None else row_check(theirs, plan.stated)
        return not again(case, Tally())

    deck = reduce_to_deck(case.problem).deck
    return advice_on(difference, check.implementation, deck, retry, passes_from_the_start)


def _shrunk(check: Check, case: Case, difference: Difference) -> tuple[Case, Difference]:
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

    problem = shrink(case.problem, fails_alike)
    return replace(case, problem=problem), difference
