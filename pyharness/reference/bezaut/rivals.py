"""Other ways to read the two programs, each as one change to ours. None is how we run them."""

from collections.abc import Iterable, Iterator
from functools import cached_property

from pyharness.model.deck import Deck
from pyharness.model.numbers import Number
from pyharness.model.run import RunRecord, RunSettings
from pyharness.reference.bezaut.balas import Balas, CandidateSets, PartialSolution
from pyharness.reference.bezaut.rows import read_balas, read_sep
from pyharness.reference.bezaut.runs import _SepProgram, balas_record
from pyharness.reference.bezaut.sep import LAST_OF_LEAST, Sep, Subproblem
from pyharness.reference.procedure.engine import Search
from pyharness.reference.procedure.rules import LIFO


def run_sep(
    deck: Deck, settings: RunSettings, kind: type[Sep] = Sep, table: type[_SepProgram] = _SepProgram
) -> RunRecord:
    """SEP with another search or another table."""
    examined: list[Subproblem] = []
    problem = kind(deck, examined=examined.append)
    search = Search(problem, select=LAST_OF_LEAST, all_optimal=kind is SepKeepingTies)
    return table(deck, settings).run(read_sep(deck, search, examined))


def run_balas(deck: Deck, settings: RunSettings, kind: type[Balas]) -> RunRecord:
    """Balas as it ran, but for one rule."""
    examined: list[PartialSolution] = []
    within = 0 if kind is BalasKeepingTies else None
    problem = kind(deck, cheapest_among_equals=False, within=within, examined=examined.append)
    search = Search(problem, select=LIFO, one_at_a_time=True, within=within)
    return balas_record(deck, settings, read_balas(problem, search, examined))


class ZeroFirst(Sep):
    """The child with x = 0 comes first, as in the example of II.B."""

    def separate(self, node: Subproblem) -> list[Subproblem]:
        return super().separate(node)[::-1]


class RaisedFirst(Sep):
    """The child with x' = 1 comes first, which is x = 0 for a complemented variable."""

    def separate(self, node: Subproblem) -> list[Subproblem]:
        return sorted(super().separate(node), key=lambda child: -child.fixed[-1])


class SepKeepingTies(Sep):
    """For a search that separates a bound equal to the best value. A solution stays terminal."""

    def separate(self, node: Subproblem) -> list[Subproblem]:
        return [] if node.satisfied else super().separate(node)


class TableKeepingTies(_SepProgram):
    """Card 97 with `.GT.`."""

    def _seek_parent(self, parent: int) -> None:
        ties = {row: z for row, z in self.pendant.items() if z == self.best and row != parent}
        super()._seek_parent(parent)
        self.pendant = dict(sorted((self.pendant | ties).items()))


class EarlyOverflow(_SepProgram):
    """Card 136 as the OCR has it, comparing with the row being moved and not with the last one."""

    def _compact(self) -> bool:
        blocked = any(row in self.pendant for row in self.table[:2])
        return super()._compact() and not blocked


class FirstOfEquals(Balas):
    """Of equal scores, the lowest index."""

    def _tie(self, j: int) -> tuple[Number, int]:
        return 0, j


class BalasKeepingTies(Balas):
    """For a set D of what exceeds the best value. A solution stays terminal."""

    def separate(self, node: PartialSolution) -> Iterator[PartialSolution]:
        return iter(()) if node.feasible else super().separate(node)


class BarredAtItsNode(Balas):
    """A variable is barred only at the node that tried it."""

    def separate(self, node: PartialSolution) -> Iterator[PartialSolution]:
        return super().separate(node._replace(barred=frozenset()))


class BarredIfExamined(BarredAtItsNode):
    """K to the letter of III.C.a: the variables that would give a solution already examined."""

    @cached_property
    def _seen(self) -> set[frozenset[int]]:
        return set()

    def _candidate_sets(self, node: PartialSolution, tried: frozenset[int]) -> CandidateSets:
        ones = frozenset(node.ones)
        self._seen.add(ones)
        again = (j for j in range(len(self._deck.costs)) if ones | {j} in self._seen)
        return super()._candidate_sets(node, tried.union(again))


class _Rechosen(Balas):
    def _choosing(self, sets: CandidateSets, among: Iterable[int]) -> CandidateSets:
        scores = {j: (self._score(sets.node, j), self._tie(j)) for j in among}
        return sets._replace(choice=min(scores, key=scores.__getitem__, default=None))


class Label16OnCard144(_Rechosen):
    """The loop of the third stopping rule never fetches its next candidate."""

    def _candidate_sets(self, node: PartialSolution, tried: frozenset[int]) -> CandidateSets:
        sets = super()._candidate_sets(node, tried)
        rows, size = self._standard.rows, len(sets.candidates)
        stops = size > 0 and any(
            node.differences[i] > size * max(0, rows[i][sets.candidates[0]])
            for i in sets.out_of_reach
        )
        return self._choosing(sets, () if stops else sets.candidates)


class AvoidingIndices(_Rechosen):
    """III.C.c: if another will do, pass over a variable that puts a constraint out of reach."""

    def _candidate_sets(self, node: PartialSolution, tried: frozenset[int]) -> CandidateSets:
        sets, rows = super()._candidate_sets(node, tried), self._standard.rows
        harmless = [
            j
            for j in sets.scores
            if all(excess <= min(0, rows[i][j]) for i, excess in sets.out_of_reach.items())
        ]
        return self._choosing(sets, harmless or sets.scores)
