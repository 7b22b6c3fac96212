"""SEP and Balas written once more, sharing no code with the package, with faults to switch on."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any, NamedTuple

from pyharness import Deck


class Fault(NamedTuple):
    program: str
    rule: str
    slip: str
    corrected: bool = False


FAULTS = {
    "sep_zero_cost": Fault("sep", "Change of variable", "A zero cost is complemented too"),
    "sep_constant": Fault("sep", "Change of variable", "The constant is cut to a whole number"),
    "sep_child_order": Fault("sep", "Separation", "x' = 1 comes first, not x = 1"),
    "sep_last_variable": Fault("sep", "Separation", "The 20th variable is never raised"),
    "sep_strict": Fault("sep", "Solution test", "The fifth constraint must hold strictly"),
    "sep_reach": Fault("sep", "Reach test", "The variable just fixed still counts"),
    "sep_reach_four": Fault("sep", "Reach test", "The fifth constraint is skipped"),
    "sep_first_tie": Fault("sep", "Choice of parent", "The first of equal bounds"),
    "sep_deepest_tie": Fault("sep", "Choice of parent", "The deepest of equal bounds"),
    "sep_equal_bound": Fault("sep", "Stop by the bound", "A bound equal to the best goes on"),
    "sep_equal_solution": Fault("sep", "Best solution", "An equal solution replaces it", True),
    "sep_stale_head": Fault("sep", "Stale solution", "Only the previous solution's 1s stay"),
    "sep_two_digits": Fault("sep", "VALZ", "Rounded to two digits"),
    "sep_late_full": Fault("sep", "Full table", "One row later"),
    "sep_reversed": Fault("sep", "Compaction", "It reverses the rows"),
    "sep_lost_row": Fault("sep", "Compaction", "It loses the last row"),
    "sep_keeps_dear": Fault("sep", "Compaction", "It keeps rows that the bound has closed"),
    "sep_renumbered": Fault("sep", "Compaction", "PREDES becomes a place in the table"),
    "sep_last_column": Fault("sep", "Compaction", "It does not copy the last variable"),
    "sep_column_20": Fault("sep", "Compaction", "It does not copy the 20th variable"),
    "sep_early_overflow": Fault("sep", "Overflow", "It needs three free rows, not two"),
    "sep_infinity": Fault("sep", "Magnitude", "Infinity is 9999"),
    "sep_high_infinity": Fault("sep", "Magnitude", "Infinity is 9999999"),
    "sep_sixteen_bits": Fault("sep", "Magnitude", "A coefficient stops at 32767"),
    "sep_tolerance": Fault("sep", "Tolerance", "A constraint may be missed by 0.1"),
    "sep_reach_tolerance": Fault("sep", "Tolerance", "The reach may fall short by 0.1"),
    "sep_best_tolerance": Fault("sep", "Tolerance", "A new best must be better by 0.1"),
    "sep_relative": Fault("sep", "Tolerance", "A constraint may be missed by 0.01%"),
    "sep_eighths": Fault("sep", "Truncation", "Coefficients are cut to eighths"),
    "sep_row_cap": Fault("sep", "Length", "No separation after row 996"),
    "sep_incumbents": Fault("sep", "Length", "It stops at its 19th incumbent"),
    "sep_solutions": Fault("sep", "Length", "It stops at its 100th solution"),
    "balas_zero_cost": Fault("balas", "Change of variable", "A zero cost is complemented too"),
    "balas_e_zero": Fault("balas", "Set E", "A zero coefficient counts as help"),
    "balas_e_tight": Fault("balas", "Set E", "A tight constraint counts as violated"),
    "balas_d_equal": Fault("balas", "Set D", "A cost equal to the best is allowed"),
    "balas_d_stale": Fault("balas", "Set D", "Not made again on a return"),
    "balas_k_local": Fault("balas", "Set K", "Not handed down to later subtrees"),
    "balas_k_leaks": Fault("balas", "Set K", "Not cleared on a return from depth 6"),
    "balas_past_solution": Fault("balas", "Stop at a solution", "A tight fifth row is violated"),
    "balas_single": Fault("balas", "Stop without candidates", "Also with one, on a return"),
    "balas_reach_equal": Fault("balas", "Stop out of reach", "Also when just within reach"),
    "balas_reach_signed": Fault("balas", "Stop out of reach", "Negative coefficients count"),
    "balas_reach_first": Fault("balas", "Stop out of reach", "Only three violated rows are tried"),
    "balas_score_violated": Fault("balas", "Score", "Only rows already violated count"),
    "balas_first_tie": Fault("balas", "Ties, as it ran", "The first, not the last"),
    "balas_last_cheapest": Fault("balas", "Ties, corrected", "The last of the cheapest", True),
    "balas_far_return": Fault("balas", "Return", "One of three levels or more goes one too far"),
    "balas_parent": Fault("balas", "Return", "PREDES is wrong after several levels"),
    "balas_undo": Fault("balas", "Undoing the change", "Not done past the 11th variable", True),
    "balas_infinity": Fault("balas", "Magnitude", "Infinity is 9999"),
    "balas_score_infinity": Fault("balas", "Magnitude", "Scores stop at 999999"),
    "balas_tolerance": Fault("balas", "Tolerance", "A constraint may be missed by 0.1"),
    "balas_best_tolerance": Fault("balas", "Tolerance", "D also bars what is better by 0.1"),
    "balas_relative": Fault("balas", "Tolerance", "A constraint may be missed by 0.01%"),
    "balas_eighths": Fault("balas", "Truncation", "Coefficients are cut to eighths"),
    "balas_whole_score": Fault("balas", "Truncation", "Scores are cut to whole numbers"),
    "balas_row_cap": Fault("balas", "Length", "No branching after row 500"),
    "balas_last_row": Fault("balas", "Length", "No branching after row 998"),
    "balas_depth_cap": Fault("balas", "Length", "The 20th variable of a path is never raised"),
    "balas_incumbents": Fault("balas", "Length", "No branching after its 19th incumbent"),
}


_TENTH = Fraction(1, 10)
_INFINITIES = {"infinity": 9_999, "high_infinity": 9_999_999}
_ROW_CAPS = {"row_cap": 500, "last_row": 998}


@dataclass(frozen=True)
class Planted:
    """An implementation for `crosscheck(against=...)`: correct unless it is given a fault."""

    program: str
    corrected: bool = False
    fault: str = ""

    def __call__(self, deck: Deck) -> dict[str, Any]:
        kind = _Sep if self.program == "sep" else _Balas
        return kind(deck, self.corrected, self.fault.removeprefix(f"{self.program}_")).run()


class _Program:
    def __init__(self, deck: Deck, corrected: bool, fault: str) -> None:
        self.corrected, self.fault, self.n = corrected, fault, len(deck.costs)
        self.flip = [c < 0 or (c == 0 and fault == "zero_cost") for c in deck.costs]
        signs = [-1 if flip else 1 for flip in self.flip]
        self.c = [max(c, -c) for c in deck.costs]
        self.a = [[a * sign for a, sign in zip(row, signs, strict=True)] for row in deck.rows]
        if fault == "sixteen_bits":
            self.a = [[min(a, 32_767) for a in row] for row in self.a]
        if fault == "eighths":
            self.a = [[Fraction(int(8 * a), 8) for a in row] for row in self.a]
        self.d = [d - self._moved(row) for row, d in zip(deck.rows, deck.rhs, strict=True)]
        self.constant = self._moved(deck.costs)
        self.rows: list[dict[str, Any]] = []
        self.best: Any = None
        self.incumbents = 0
        self.x = [0] * self.n

    def _moved(self, values: tuple[Any, ...]) -> Any:
        return sum(a for a, flip in zip(values, self.flip, strict=True) if flip)

    def _allowance(self, d: Any) -> Any:
        """By how much a constraint may be missed."""
        if self.fault == "relative":
            return Fraction(abs(d), 10_000)
        return _TENTH if self.fault == "tolerance" else 0

    def _is_finite(self, value: Any) -> bool:
        return self.fault not in _INFINITIES or bool(value < _INFINITIES[self.fault])

    def _is_cut_short(self) -> bool:
        if self.fault == "solutions":
            return sum(row["solution"] for row in self.rows) >= 100
        return self.fault == "incumbents" and self.incumbents >= 19

    def _answer(self, status: str | None = None) -> dict[str, Any]:
        ending = "infeasible" if self.best is None else "optimal"
        x = None if self.best is None else self.x
        return {"status": status or ending, "objective": self.best, "x": x, "rows": self.rows}


@dataclass
class _Node:
    number: int
    ones: list[int]
    bound: Any
    pendant: bool
    stale: int = 0
    """A 1 that a faulty compaction has left in its last variable."""


class _Sep(_Program):
    def run(self) -> dict[str, Any]:
        self.table: list[_Node] = []
        self.previous = [0] * self.n
        tables: list[list[int]] = []
        constant = int(self.constant) if self.fault == "constant" else self.constant
        parent: _Node | None = _Node(0, [], constant, pendant=False)
        while parent is not None:
            first = int(self.fault == "child_order" or not self.flip[len(parent.ones)])
            self._add(parent, first)
            self._add(parent, 1 - first)
            if len(self.table) + (self.fault != "late_full") >= 150:
                tables.append([node.number for node in self.table])
                if not self._compact():
                    return self._answer("overflow") | {"tables": tables}
            is_capped = self.fault == "row_cap" and len(self.rows) >= 996
            parent = None if is_capped or self._is_cut_short() else self._choose()
        last = [] if self.best is None else [[node.number for node in self.table]]
        return self._answer() | {"tables": tables + last}

    def _add(self, parent: _Node, raised: int) -> None:
        k = len(parent.ones) + 1
        ones = [*parent.ones, 0 if self.fault == "last_variable" and k == 20 else raised]
        bound = parent.bound + self.c[k - 1] * ones[-1]
        solution = viable = True
        for i, (row, d) in enumerate(zip(self.a, self.d, strict=True)):
            total = sum(a for a, one in zip(row, ones, strict=False) if one)
            strict = self.fault == "strict" and i == 4
            solution &= total > d if strict else total + self._allowance(d) >= d
            rest = sum(a for a in row[k - (self.fault == "reach") :] if a > 0)
            rest += _TENTH if self.fault == "reach_tolerance" else 0
            viable &= total + rest >= d or (self.fault == "reach_four" and i == 4)
        x = [one ^ flip for one, flip in zip(ones, self.flip, strict=False)] + [0] * (self.n - k)
        x[-1] |= parent.stale and k < self.n
        number, above = len(self.rows) + 1, parent.number
        if self.fault == "renumbered" and above:
            above = self.table.index(parent) + 1
        value = float(f"{float(bound):.2g}") if self.fault == "two_digits" else bound
        shown = {"iteration": number, "parent": above, "x": x, "value": value}
        self.rows.append(shown | {"solution": solution, "fixed": k, "viable": viable})
        self.table.append(_Node(number, ones, bound, viable and not solution and k < self.n))
        margin = _TENTH if self.fault == "best_tolerance" else 0
        if solution and self._beats(bound + margin, or_equals=self.fault == "equal_solution"):
            self._keep(bound, x[:k])

    def _beats(self, bound: Any, or_equals: bool) -> bool:
        if self.best is None:
            return self._is_finite(bound)
        return bool(bound < self.best or (or_equals and bound == self.best))

    def _keep(self, value: Any, head: list[int]) -> None:
        true = head + [int(flip) for flip in self.flip[len(head) :]]
        stale = self.previous if self.fault == "stale_head" else self.x
        tail = [one | old for one, old in zip(true, stale, strict=True)][len(head) :]
        self.best, self.x, self.previous = value, true if self.corrected else head + tail, true
        self.incumbents += 1

    def _choose(self) -> _Node | None:
        alive = []
        for node in self.table:
            if node.pendant and self._beats(node.bound, or_equals=self.fault == "equal_bound"):
                alive.append(node)
            elif self.fault != "keeps_dear":
                node.pendant = False
        if not alive:
            return None
        order = alive if self.fault == "first_tie" else alive[::-1]
        depth = -1 if self.fault == "deepest_tie" else 0
        chosen = min(order, key=lambda node: (node.bound, depth * len(node.ones)))
        chosen.pendant = False
        return chosen

    def _compact(self) -> bool:
        old = self.table[:-1] if self.fault == "lost_row" else self.table
        kept = [node for node in old if node.pendant]
        if self.fault == "last_column" or (self.fault == "column_20" and self.n == 20):
            for node, replaced in zip(kept, self.table, strict=False):
                node.stale = self.rows[replaced.number - 1]["x"][-1]
        freed = len(self.table) - len(kept)
        self.table = kept[::-1] if self.fault == "reversed" else kept
        return freed >= 2 + (self.fault == "early_overflow")


class _Balas(_Program):
    def run(self) -> dict[str, Any]:
        self._visit([], set(), 0, self.constant, self.d)
        return self._answer()

    def _visit(
        self, ones: list[int], barred: set[int], above: int, z: Any, gaps: list[Any]
    ) -> None:
        number, x = len(self.rows) + 1, [int(j in ones) for j in range(self.n)]
        tight = self.fault == "past_solution" and gaps[4:] == [0]
        met = (gap <= self._allowance(d) for gap, d in zip(gaps, self.d, strict=True))
        solution = not tight and all(met)
        row = {"iteration": number, "parent": above, "x": x, "value": z, "solution": solution}
        self.rows.append(row)
        if not solution:
            self._separate(ones, barred, number, z, gaps)
        elif self.best is None or z < self.best:
            self.best, self.x = z, [self._undone(j, one) for j, one in enumerate(x)]
            self.incumbents += 1

    def _undone(self, j: int, one: int) -> int:
        if self.fault == "undo" and j >= 11:
            return one
        return one ^ self.flip[j] if self.corrected else one | self.flip[j]

    def _separate(
        self, ones: list[int], barred: set[int], number: int, z: Any, gaps: list[Any]
    ) -> None:
        tried = barred if self.fault == "k_leaks" and len(ones) == 6 else set(barred)
        best = self.best
        while True:
            best = best if self.fault == "d_stale" else self.best
            free = [j for j in range(self.n) if j not in tried and j not in ones]
            candidates = [j for j in free if self._helps(j, gaps) and self._cheap(j, z, best)]
            climbed = sum(self.rows[-1]["x"]) - len(ones)
            if self.fault == "far_return" and climbed >= 3:
                return
            if len(candidates) <= (self.fault == "single" and climbed > 0):
                return
            if self._out_of_reach(candidates, gaps) or self._has_no_room(len(ones)):
                return
            j = min(candidates, key=lambda j: (self._score(j, gaps), self._tie(j)))
            after = [gap - row[j] for gap, row in zip(gaps, self.a, strict=True)]
            handed = set() if self.fault == "k_local" else tried
            above = number + (self.fault == "parent" and climbed >= 2)
            self._visit([*ones, j], handed, above, z + self.c[j], after)
            if len(candidates) == 1:
                return
            tried.add(j)

    def _has_no_room(self, depth: int) -> bool:
        too_deep = self.fault == "depth_cap" and depth == 19
        return (
            too_deep or self._is_cut_short() or len(self.rows) >= _ROW_CAPS.get(self.fault, 5_000)
        )

    def _helps(self, j: int, gaps: list[Any]) -> bool:
        return any(
            (gap > 0 or (gap == 0 and self.fault == "e_tight"))
            and (row[j] > 0 or (row[j] == 0 and self.fault == "e_zero"))
            for gap, row in zip(gaps, self.a, strict=True)
        )

    def _cheap(self, j: int, z: Any, best: Any) -> bool:
        cost = z + self.c[j] + (_TENTH if self.fault == "best_tolerance" else 0)
        if best is None:
            return self._is_finite(cost)
        return bool(cost < best or (cost == best and self.fault == "d_equal"))

    def _out_of_reach(self, candidates: list[int], gaps: list[Any]) -> bool:
        violated = [(gap, row) for gap, row in zip(gaps, self.a, strict=True) if gap > 0]
        for gap, row in violated[: 3 if self.fault == "reach_first" else None]:
            reach = sum(row[j] for j in candidates if row[j] > 0 or self.fault == "reach_signed")
            if reach < gap or (reach == gap and self.fault == "reach_equal"):
                return True
        return False

    def _score(self, j: int, gaps: list[Any]) -> Any:
        pairs = zip(gaps, self.a, strict=True)
        counted = ((gap, row) for gap, row in pairs if gap > 0 or self.fault != "score_violated")
        score = sum(max(gap - row[j], 0) for gap, row in counted)
        if self.fault == "score_infinity":
            return min(score, 999_999)
        return int(score) if self.fault == "whole_score" else score

    def _tie(self, j: int) -> tuple[Any, int]:
        if self.corrected:
            return self.c[j], -j if self.fault == "last_cheapest" else j
        return 0, j if self.fault == "first_tie" else -j
