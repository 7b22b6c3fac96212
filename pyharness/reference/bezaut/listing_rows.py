"""The rows of the two programs, drawn one by one from the reference procedure."""

from collections.abc import Iterator
from typing import Any, TypeVar

from pyharness.model.deck import Deck
from pyharness.model.run_record import Row
from pyharness.reference.bezaut.balas import Balas, PartialSolution
from pyharness.reference.bezaut.complement import original
from pyharness.reference.bezaut.sep import LAST_OF_LEAST, Sep, Subproblem
from pyharness.reference.procedure.engine import Search
from pyharness.reference.procedure.rules import LIFO

_Node = TypeVar("_Node")


def sep_rows(deck: Deck, conjectured: bool = False) -> Iterator[Row]:
    """The iterations of SEP; the root is not one."""
    examined: list[Subproblem] = []
    problem = Sep(deck, examined=examined.append, conjectured=conjectured)
    return read_sep(deck, Search(problem, select=LAST_OF_LEAST), examined)


def read_sep(
    deck: Deck, search: Search[Subproblem, Any], examined: list[Subproblem]
) -> Iterator[Row]:
    """The rows of a search whose problem appends each node to `examined`."""
    numbers: dict[tuple[int, ...], int] = {}
    for number, node in enumerate(_as_examined(search, examined)):
        numbers[node.fixed] = number
        if fixed := len(node.fixed):
            x = original(deck, node.fixed) + (0,) * (len(deck.costs) - fixed)
            parent = numbers[node.fixed[:-1]]
            yield Row(number, parent, x, node.bound, node.satisfied, fixed, node.viable)


def balas_rows(deck: Deck, corrected: bool) -> Iterator[Row]:
    """The iterations of Balas; S_0 is the first."""
    examined: list[PartialSolution] = []
    problem = Balas(deck, cheapest_among_equals=corrected, examined=examined.append)
    return read_balas(problem, Search(problem, select=LIFO, one_at_a_time=True), examined)


def read_balas(
    problem: Balas, search: Search[PartialSolution, Any], examined: list[PartialSolution]
) -> Iterator[Row]:
    """The rows of a search whose problem appends each node to `examined`."""
    path = [0]
    for number, node in enumerate(_as_examined(search, examined), start=1):
        path[len(node.ones) + 1 :] = [number]
        yield Row(number, path[-2], problem.point(node), node.value, problem.is_solution(node))


def _as_examined(search: Search[_Node, Any], examined: list[_Node]) -> Iterator[_Node]:
    while search.step():
        yield from examined
        examined.clear()
