"""Balas's additive algorithm in plain Python, written from docs/programs.md.

It uses nothing of our search, so cross-validation can test it as it would test yours:

    sep1975 crosscheck --against examples/plain_balas.py:balas

It is the corrected program, without the defects of 1975.
"""

from dataclasses import dataclass
from fractions import Fraction

from pyharness import Deck

Number = int | Fraction


@dataclass
class Row:
    iteration: int
    parent: int
    x: list[int]
    value: Number
    solution: bool


def balas(deck: Deck) -> dict[str, object]:
    """Minimise deck.costs . x subject to deck.rows . x >= deck.rhs, and give every row."""
    # Replace x by 1 - x wherever its cost is negative.
    flipped = [cost < 0 for cost in deck.costs]
    costs = [max(cost, -cost) for cost in deck.costs]
    matrix = [[-a if flipped[j] else a for j, a in enumerate(row)] for row in deck.rows]
    variables = range(len(costs))
    rows: list[Row] = []
    solutions: list[Row] = []

    def candidates(row: Row, barred: set[int], lacking: list[Number]) -> list[int]:
        """The set N, or nothing if N cannot meet some constraint."""
        violated = [(need, a) for need, a in zip(lacking, matrix, strict=True) if need > 0]
        free = [j for j in variables if not row.x[j] and j not in barred]
        useful = [j for j in free if any(a[j] > 0 for _, a in violated)]
        cheap = [j for j in useful if not solutions or row.value + costs[j] < solutions[-1].value]
        in_reach = all(sum(max(a[j], 0) for j in cheap) >= need for need, a in violated)
        return cheap if in_reach else []

    def after(lacking: list[Number], j: int) -> list[Number]:
        """What each constraint lacks once variable j is raised."""
        return [need - a[j] for need, a in zip(lacking, matrix, strict=True)]

    def visit(
        parent: int, x: list[int], value: Number, lacking: list[Number], barred: set[int]
    ) -> None:
        row = Row(len(rows) + 1, parent, x, value, all(need <= 0 for need in lacking))
        rows.append(row)
        if row.solution:
            solutions.append(row)
            return
        while choices := candidates(row, barred, lacking):
            scores = {j: sum(max(need, 0) for need in after(lacking, j)) for j in choices}
            j = min(choices, key=lambda j: (scores[j], costs[j]))
            visit(
                row.iteration, [*x[:j], 1, *x[j + 1 :]], value + costs[j], after(lacking, j), barred
            )
            barred = barred | {j}

    def moved(numbers: tuple[Number, ...]) -> Number:
        return sum(numbers[j] for j in variables if flipped[j])

    lacking = [d - moved(row) for row, d in zip(deck.rows, deck.rhs, strict=True)]
    visit(0, [0] * len(costs), moved(deck.costs), lacking, set())
    if not solutions:
        return {"status": "infeasible", "objective": None, "x": None, "rows": rows}
    best = solutions[-1]
    x = [1 - best.x[j] if flipped[j] else best.x[j] for j in variables]
    return {"status": "optimal", "objective": best.value, "x": x, "rows": rows}
