"""What runs have exercised of the rules of the two programs, and what was not compared."""

from collections import Counter
from dataclasses import replace
from itertools import pairwise

from pyharness.model.numbers import Number
from pyharness.model.run_record import TABLE_SIZE_1975, RunRecord, RunStatus
from pyharness.reference.bezaut.balas import Balas, CandidateSets, PartialSolution
from pyharness.reference.procedure.engine import Search
from pyharness.reference.procedure.rules import LIFO
from pyharness.thesis.running import record_of, run_with
from pyharness.verify.crosscheck.answers import quoted_lines
from pyharness.verify.crosscheck.tally import Tally

EVENTS = {
    "sep": (
        "sep_ties_between_bounds",
        "sep_ties_between_solutions",
        "sep_stops_at_a_solution",
        "sep_stops_out_of_reach",
        "sep_stops_by_the_bound",
        "sep_infeasible_runs",
        "compactions",
        "compactions_at_150_rows",
        "overflow_runs",
        "overflows_at_150_rows",
        "sep_stale_solution_defects",
    ),
    "balas": (
        "balas_runs_of_10_rows_or_more",
        "balas_ties_between_scores",
        "balas_exclusions_by_e",
        "balas_exclusions_by_d",
        "balas_exclusions_by_k",
        "balas_stops_at_a_solution",
        "balas_stops_without_candidates",
        "balas_stops_out_of_reach",
        "balas_returns_of_several_levels",
        "balas_infeasible_runs",
        "balas_tie_break_defects",
        "balas_complement_defects",
    ),
}
"""What a campaign should reach. A defect counts wherever the two modes differ, whichever ran."""

CONJECTURED_EVENTS = (
    "conjectured_runs_with_an_infeasible_answer",
    "conjectured_runs_that_lose_a_fraction",
)

_CAVEATS = {
    "runs_stopped_at_your_row_limit": "{:,} run(s) stopped at your row limit: they agree that far.",
    "runs_to_the_digits_printed": "In {:,} listing(s), reals were compared to the digits printed.",
    "listings_with_values_too_wide": (
        "In {:,} listing(s) of decks with large costs, values printed as asterisks were not "
        "compared. Widen the FORMAT of VALZ and Z to have them compared."
    ),
    "runs_without_nbind": "{:,} run(s) gave no `fixed`, so NBIND was not compared.",
    "runs_without_ver": "{:,} run(s) gave no `viable`, so VER was not compared.",
    "runs_without_tables": "In {:,} run(s) the printed tables were not compared.",
    "runs_without_x": "{:,} optimum(s) came without a point to check.",
    "problems_without_a_free_variable": "{:,} problem(s) had no free variable, and were not run.",
    "row_limit_runs": "{:,} long run(s) were compared only on their first rows.",
    "runs_too_large_for_fortran": "{:,} run(s) had numbers too large for the Fortran to try.",
    "solves_cut_short": "{:,} solve(s) hit a limit: their solution and bound were checked.",
    "unknown_problems": "For {:,} problem(s) the oracle had no answer to compare with.",
}

_UNREAD = {
    "listings_with_an_echo": "The echo of the problem: all text before the first table.",
    "listings_with_lines_not_understood": "Lines that were not understood, in {:,} listing(s):",
    "listings_with_text_after_the_ending": "Text after the ending, in {:,} listing(s):",
    "runs_with_standard_error": "Standard error, in {:,} run(s):",
    "calls_that_printed": "What your function printed, in {:,} call(s).",
}


def caveats(counts: Counter[str]) -> list[str]:
    """What was compared only in part."""
    return [sentence.format(counts[name]) for name, sentence in _CAVEATS.items() if counts[name]]


def unread_output(tally: Tally) -> list[str]:
    """What an implementation printed that was not compared at all, with examples."""
    return [
        sentence.format(tally.counts[kind]) + quoted_lines(tally.unread.get(kind, {}).values())
        for kind, sentence in _UNREAD.items()
        if tally.counts[kind]
    ]


def exercised(record: RunRecord) -> Counter[str]:
    """How often each event occurs in a run."""
    program = record.settings.program
    events = _sep_events(record) if program == "sep" else _balas_events(record)
    events[f"{program}_runs"] = 1
    events[f"{program}_infeasible_runs"] += record.status is RunStatus.INFEASIBLE
    return events


def _sep_events(record: RunRecord) -> Counter[str]:
    events = _table_events(record)
    pendants: Counter[Number] = Counter()
    best = None
    for row in record.rows:
        if row.parent and row.iteration % 2:
            bound = record.rows[row.parent - 1].value
            pendants[bound] -= 1
            events["sep_ties_between_bounds"] += pendants[bound] > 0
        if row.solution:
            events["sep_stops_at_a_solution"] += 1
            events["sep_ties_between_solutions"] += row.value == best
            best = row.value if best is None else min(best, row.value)
        elif row.viable:
            pendants[row.value] += 1
        else:
            events["sep_stops_out_of_reach"] += 1
    if record.status is RunStatus.OPTIMAL:
        events["sep_stops_by_the_bound"] += pendants.total()
        unmended = replace(record.settings, corrected=False)
        ran = record_of(run_with(record.deck, unmended)) if record.settings.corrected else record
        events["sep_stale_solution_defects"] += ran.x != ran.true_x
    if record.settings.conjectured and (x := record.true_x) is not None:
        events["conjectured_runs_with_an_infeasible_answer"] += not record.deck.admits(x)
        events["conjectured_runs_that_lose_a_fraction"] += record.deck.value(x) != record.objective
    return events


def _table_events(record: RunRecord) -> Counter[str]:
    # Every printed table was compacted but the last, which an infeasible run does not print.
    compactions = len(record.tables) - (record.status is not RunStatus.INFEASIBLE)
    overflows = int(record.status is RunStatus.OVERFLOW)
    events = Counter(compactions=compactions, overflow_runs=overflows)
    if record.settings.table_size == TABLE_SIZE_1975:
        events.update(compactions_at_150_rows=compactions, overflows_at_150_rows=overflows)
    return events


def _balas_events(record: RunRecord) -> Counter[str]:
    rows, costs = record.rows, [max(cost, -cost) for cost in record.deck.costs]
    events = Counter(balas_stops_at_a_solution=sum(row.solution for row in rows))
    events["balas_runs_of_10_rows_or_more"] += len(rows) >= 10
    events["balas_returns_of_several_levels"] = sum(
        sum(row.x) < sum(before.x) for before, row in pairwise(rows)
    )
    if record.status is RunStatus.OPTIMAL and (x := record.true_x) is not None:
        flips = zip(x, record.deck.complemented, strict=True)
        events["balas_complement_defects"] += any(flip and not value for value, flip in flips)
    for sets in _candidate_sets(record):
        ones = set(sets.node.ones)
        events["balas_exclusions_by_e"] += bool(sets.useless - ones - sets.too_dear - sets.tried)
        events["balas_exclusions_by_d"] += bool(sets.too_dear - ones - sets.useless - sets.tried)
        events["balas_exclusions_by_k"] += bool(sets.tried - ones - sets.useless - sets.too_dear)
        if sets.choice is None:
            events[
                f"balas_stops_{'out_of_reach' if sets.candidates else 'without_candidates'}"
            ] += 1
            continue
        tied = [j for j, score in sets.scores.items() if score == sets.scores[sets.choice]]
        events["balas_ties_between_scores"] += len(tied) > 1
        events["balas_tie_break_defects"] += min(tied, key=costs.__getitem__) != tied[-1]
    return events


def _candidate_sets(record: RunRecord) -> list[CandidateSets]:
    """The rows do not show the set N, so the Python reference repeats the run to get it."""
    built: list[CandidateSets] = []
    examined: list[PartialSolution] = []
    problem = Balas(
        record.deck, record.settings.corrected, examined=examined.append, built=built.append
    )
    search = Search(problem, select=LIFO, one_at_a_time=True)
    last = len(record.rows) + (record.status is not RunStatus.ROW_LIMIT)
    while len(examined) < last and search.step():
        pass
    return built
