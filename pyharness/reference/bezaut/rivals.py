"""The two programs with their doubtful rules as data, so that any reading of them can be run.

Every rule defaults to our reading, which gives the rows of the plain `Sep` and `Balas`.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from operator import ge, le
from typing import Literal, TypeAlias

from pyharness.model.deck import Deck
from pyharness.model.numbers import Number
from pyharness.model.run_record import TABLE_SIZE_1975, RunRecord, RunSettings
from pyharness.reference.bezaut.balas import Balas, CandidateSets, PartialSolution
from pyharness.reference.bezaut.listing_rows import read_balas, read_sep
from pyharness.reference.bezaut.runs import SepTable, balas_record
from pyharness.reference.bezaut.sep import LAST_OF_LEAST, Sep, Subproblem
from pyharness.reference.procedure.engine import Search
from pyharness.reference.procedure.rules import LEAST_EVALUATION, LIFO

_Comparison: TypeAlias = Callable[[Number, Number], bool]


@dataclass(frozen=True, slots=True)
class SepRules:
    """One reading of the SEP program."""

    scan: Literal["backwards", "forwards", "last row only"] = "backwards"
    """How the table is searched for a parent. The first least bound that it meets is taken."""
    first_child: Literal["x = 1", "x = 0", "x' = 1"] = "x = 1"
    sol_test: _Comparison = ge
    """Compares a constraint's sum with its right-hand side."""
    ver_test: _Comparison = ge
    """Compares the most that this sum can become with the right-hand side."""
    prunes_ties: bool = True
    """Whether a bound equal to the best value is given up."""
    table_size: int = TABLE_SIZE_1975
    overflows_early: bool = False
    """Whether compaction fails as soon as one of the first two rows has to stay."""
    stale_tail: bool = True
    conjectured: bool = False


@dataclass(frozen=True, slots=True)
class BalasRules:
    """One reading of the Balas program."""

    tie: Literal["last", "first", "cheapest", "dearest"] = "last"
    set_k: Literal["handed down", "own node", "examined points"] = "handed down"
    sol_test: _Comparison = le
    """Compares a constraint's difference with 0."""
    has_set_e: bool = True
    set_d_bars_ties: bool = True
    reach_test: _Comparison = le
    """The third stopping rule: compares what N cannot make up with 0. True goes on."""
    reach_repeats_first: bool = False
    """Whether that rule adds the first member of N in place of each member."""
    avoids_indices: bool = False
    """Whether a variable that puts a constraint out of reach is passed over (III.C.c)."""
    undoes_complement_twice: bool = True


def run_sep(deck: Deck, rules: SepRules, row_limit: int) -> RunRecord:
    """SEP under one reading."""
    examined: list[Subproblem] = []
    search = Search(
        _SepByRules(deck, rules, examined.append),
        select=LEAST_EVALUATION if rules.scan == "forwards" else LAST_OF_LEAST,
        all_optimal=not rules.prunes_ties,
        # A first child has an odd number, and is never the last row.
        eliminate=lambda vertex: rules.scan == "last row only" and vertex.number % 2 == 1,
    )
    settings = RunSettings("sep", not rules.stale_tail, rules.table_size, row_limit)
    return _TableByRules(deck, settings, rules).run(read_sep(deck, search, examined))


def run_balas(deck: Deck, rules: BalasRules, row_limit: int) -> RunRecord:
    """Balas under one reading."""
    examined: list[PartialSolution] = []
    within = None if rules.set_d_bars_ties else 0
    problem = _BalasByRules(deck, rules, within, examined.append)
    search = Search(problem, select=LIFO, one_at_a_time=True, within=within)
    settings = RunSettings("balas", not rules.undoes_complement_twice, row_limit=row_limit)
    return balas_record(deck, settings, read_balas(problem, search, examined))


class _SepByRules(Sep):
    def __init__(self, deck: Deck, rules: SepRules, examined: Callable[[Subproblem], None]) -> None:
        super().__init__(deck, int(rules.first_child != "x = 0"), examined, rules.conjectured)
        self._rules = rules

    def separate(self, node: Subproblem) -> list[Subproblem]:
        # A solution is terminal, even for a search that keeps ties.
        children = [] if node.satisfied else super().separate(node)
        if self._rules.first_child == "x' = 1":
            children.sort(key=lambda child: -child.fixed[-1])
        return children

    def _is_met(self, total: Number, d: Number) -> bool:
        return self._rules.sol_test(total, d)

    def _can_be_met(self, reach: Number, d: Number) -> bool:
        return self._rules.ver_test(reach, d)


class _TableByRules(SepTable):
    def __init__(self, deck: Deck, settings: RunSettings, rules: SepRules) -> None:
        super().__init__(deck, settings)
        self._rules = rules

    def _is_worth_separating(self, bound: Number, best: Number) -> bool:
        return bound < best if self._rules.prunes_ties else bound <= best

    def _compact(self) -> bool:
        blocked = self._rules.overflows_early and any(row in self.pendant for row in self.table[:2])
        return super()._compact() and not blocked


class _BalasByRules(Balas):
    def __init__(
        self,
        deck: Deck,
        rules: BalasRules,
        within: Number | None,
        examined: Callable[[PartialSolution], None],
    ) -> None:
        super().__init__(deck, within=within, examined=examined)
        self._rules = rules
        self._points: set[frozenset[int]] = set()

    def separate(self, node: PartialSolution) -> Iterator[PartialSolution]:
        # With no constraint violated, cards 82 to 89 put every variable in E.
        if node.feasible:
            return iter(())
        inherits = self._rules.set_k == "handed down"
        return super().separate(node if inherits else node._replace(barred=frozenset()))

    def evaluate(self, node: PartialSolution) -> Number:
        self._points.add(frozenset(node.ones))
        return super().evaluate(node)

    def is_solution(self, node: PartialSolution) -> bool:
        return all(self._rules.sol_test(difference, 0) for difference in node.differences)

    def _candidate_sets(self, node: PartialSolution, tried: frozenset[int]) -> CandidateSets:
        if self._rules.set_k == "examined points":
            ones, variables = frozenset(node.ones), range(len(self._deck.costs))
            tried = frozenset(j for j in variables if ones | {j} in self._points)
        sets = super()._candidate_sets(node, tried)
        if self._rules.avoids_indices and (harmless := self._harmless(sets)):
            return sets._replace(choice=min(harmless, key=lambda j: (sets.scores[j], self._tie(j))))
        return sets

    def _harmless(self, sets: CandidateSets) -> list[int]:
        """The candidates whose negative coefficients leave every constraint within reach."""
        rows, excesses = self._standard.rows, sets.out_of_reach.items()
        return [j for j in sets.scores if all(e <= min(0, rows[i][j]) for i, e in excesses)]

    def _useless(self, violated: list[int], j: int) -> bool:
        return self._rules.has_set_e and super()._useless(violated, j)

    def _reach(self, i: int, candidates: tuple[int, ...]) -> Number:
        if self._rules.reach_repeats_first:
            candidates = candidates[:1] * len(candidates)
        return super()._reach(i, candidates)

    def _is_out_of_reach(self, excess: Number) -> bool:
        return not self._rules.reach_test(excess, 0)

    def _tie(self, j: int) -> tuple[Number, int]:
        cost = self._standard.costs[j]
        keys = {"last": (0, -j), "first": (0, j), "cheapest": (cost, j), "dearest": (-cost, j)}
        return keys[self._rules.tie]
