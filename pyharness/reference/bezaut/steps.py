"""What the Python SEP and Balas work out on the way to each row, as the `steps` of the JSON.

Nothing is decided here. Variables and constraints are numbered from 1, and docs/formats.md lists
the fields. The `iteration` of a step is the row that it explains, or None after the last row.
"""

from collections.abc import Iterable, Iterator
from itertools import chain, islice
from typing import Any, TypeAlias

from pyharness.model.run_record import Row, RunRecord, RunStatus
from pyharness.reference.bezaut.balas import Balas, CandidateSets, PartialSolution
from pyharness.reference.bezaut.complement import complement, original
from pyharness.reference.bezaut.listing_rows import read_balas, sep_rows
from pyharness.reference.bezaut.runs import SepTable
from pyharness.reference.bezaut.sep import Sep
from pyharness.reference.procedure.engine import Search
from pyharness.reference.procedure.rules import LIFO

Step: TypeAlias = dict[str, Any]


def steps_of(record: RunRecord, last: int | None = None) -> Iterator[Step]:
    """Those of a run up to the row `last`. If that is None or beyond its rows, also its ending."""
    deck, settings = record.deck, record.settings
    standard, constant = complement(deck)
    yield {
        "kind": "start",
        "iteration": 0,
        "complemented": _numbered(j for j, flip in enumerate(deck.complemented) if flip),
        "costs": standard.costs,
        "rhs": standard.rhs,
        "constant": Sep(deck, conjectured=True).root().bound if settings.conjectured else constant,
        "true_constant": constant,
    }
    count = len(record.rows)
    is_whole = last is None or last > count
    goes_on = is_whole and record.status in (RunStatus.OPTIMAL, RunStatus.INFEASIBLE)
    search = _sep_steps if settings.program == "sep" else _balas_steps
    yield from search(record, min(last or count, count), goes_on)
    if is_whole:
        answer: Step = {"value": record.objective, "x": record.x, "true_x": record.true_x}
        if (x := record.true_x) is not None:
            answer |= {"true_value": deck.value(x), "feasible": deck.admits(x)}
        yield {"kind": "end", "iteration": None, "status": record.status} | answer


def _balas_steps(record: RunRecord, count: int, to_the_end: bool) -> Iterator[Step]:
    deck, corrected = record.deck, record.settings.corrected
    examined: list[PartialSolution] = []
    built: list[CandidateSets] = []
    problem = Balas(deck, corrected, examined=examined.append, built=built.append)
    other_mode = Balas(deck, not corrected)
    # With this option the procedure prunes nothing itself, and leaves that to D, as the cards do.
    search = Search(problem, select=LIFO, one_at_a_time=True, all_optimal=True)
    path: list[int] = []
    spent: list[int] = []
    """The rows on the path whose last candidate is being tried."""
    best = None
    rows = islice(read_balas(problem, search, examined), count)
    for row in chain(rows, [None] if to_the_end else []):
        if row is None:
            search.run()
        iteration = row and row.iteration
        for sets in (sets for sets in built if not sets.node.feasible):
            at = path[len(sets.node.ones)]
            yield from _spent_rows(spent, at, iteration)
            place = {"kind": "sets", "iteration": iteration, "at": at, "best": best}
            yield place | {"is_return": at != path[-1]} | _sets_fields(sets, other_mode)
            if sets.choice is not None and len(sets.candidates) == 1:
                spent.append(at)
        built.clear()
        if row is None:
            yield from _spent_rows(spent, 0, None)
        else:
            path[len(examined[-1].ones) :] = [row.iteration]
            best = row.value if row.solution else best
            point = {"x": original(deck, row.x), "x_prime": row.x}
            yield _row_fields(row) | point | {"differences": examined[-1].differences}


def _spent_rows(spent: list[int], above: int, iteration: int | None) -> Iterator[Step]:
    while spent and spent[-1] > above:
        yield {"kind": "return", "iteration": iteration, "at": spent.pop()}


def _sets_fields(sets: CandidateSets, other_mode: Balas) -> Step:
    members = (sets.node.ones, sets.tried, sets.useless, sets.too_dear, sets.candidates)
    differences, choice = sets.node.differences, other_mode.choose(sets.scores)
    return {
        "differences": differences,
        **dict(zip("JKEDN", map(_numbered, members), strict=True)),
        "reach": {i + 1: differences[i] - excess for i, excess in sets.out_of_reach.items()},
        "scores": {j + 1: score for j, score in sets.scores.items()},
        "choice": None if sets.choice is None else sets.choice + 1,
        "choice_of_other_mode": None if choice is None else choice + 1,
    }


def _sep_steps(record: RunRecord, count: int, to_the_end: bool) -> Iterator[Step]:
    table = _ToldTable(record)
    table.run(islice(sep_rows(record.deck, record.settings.conjectured), count))
    if to_the_end:
        table.seek_parent(None)
    yield from table.steps


class _ToldTable(SepTable):
    """SEP's table, which notes what each of its phases has done."""

    def __init__(self, record: RunRecord) -> None:
        super().__init__(record.deck, record.settings)
        self.steps: list[Step] = []
        self._problem = Sep(self.deck, conjectured=self.settings.conjectured)
        self._by_the_cards = Sep(self.deck)

    def seek_parent(self, parent: int | None) -> None:
        before = dict(self.pendant)
        super().seek_parent(parent)
        bound = before.pop(parent or 0, None)
        self.steps.append(
            {
                "kind": "parent",
                "iteration": None if parent is None else len(self.rows) + 1,
                "best": self.best,
                "pruned": [row for row in before if row not in self.pendant],
                "parent": parent,
                "bound": bound,
                "ties": [row for row, value in self.pendant.items() if value == bound],
            }
        )

    def _enter(self, row: Row) -> None:
        best = self.best
        super()._enter(row)
        fixed = original(self.deck, row.x[: row.fixed])
        unfixed = range(len(fixed), len(row.x)) if self.best != best else ()
        sums = list(self._problem.sums(fixed))
        self.steps.append(
            _row_fields(row)
            | {
                "x": row.x[: row.fixed],
                "x_prime": fixed,
                "viable": row.viable,
                "best": best,
                "sums": [total for total, _, _ in sums],
                "reach": [Sep.reach(total, rest) for total, rest, _ in sums],
                "rhs": [d for _, _, d in sums],
                "stale": _numbered(j for j in unfixed if self.x[j] and self.deck.costs[j] >= 0),
                "true_solution": self._by_the_cards.subproblem(fixed).satisfied
                if self.settings.conjectured
                else row.solution,
            }
        )

    def _compact(self) -> bool:
        length, has_room = len(self.table), super()._compact()
        step = {"kind": "compaction", "iteration": len(self.rows), "rows": length}
        self.steps.append(step | {"kept": list(self.table)})
        return has_room


def _row_fields(row: Row) -> Step:
    names = ("iteration", "parent", "value", "solution")
    return {"kind": "row"} | {name: getattr(row, name) for name in names}


def _numbered(indices: Iterable[int]) -> list[int]:
    return sorted(j + 1 for j in indices)
