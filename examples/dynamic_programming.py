"""Dynamic programming as a tree search whose paths meet (Hervé 1968, 2 and 3).

Load a lorry as fully as possible. All the ways to reach one load with the first crates lead to one
vertex, which is examined once.
"""

from collections.abc import Sequence
from typing import NamedTuple

from pyharness.search import LIFO, Search, Solution


class Stage(NamedTuple):
    decided: int
    load: int
    taken: tuple[int, ...]


class Lorry:
    """Minimise the unused capacity."""

    def __init__(self, crates: Sequence[int], capacity: int) -> None:
        self.crates, self.capacity = crates, capacity

    def root(self) -> Stage:
        return Stage(0, 0, ())

    def separate(self, stage: Stage) -> list[Stage]:
        if stage.decided == len(self.crates):
            return []
        crate = self.crates[stage.decided]
        left_behind = stage._replace(decided=stage.decided + 1)
        return [Stage(stage.decided + 1, stage.load + crate, (*stage.taken, crate)), left_behind]

    def evaluate(self, stage: Stage) -> int | None:
        room = self.capacity - stage.load
        return None if room < 0 else max(0, room - sum(self.crates[stage.decided :]))

    def solution(self, stage: Stage) -> Solution[int]:
        return Solution(self.capacity - stage.load, stage.taken)


def main() -> None:
    lorry = Lorry([4, 6, 10, 14, 8, 12, 18, 22, 16, 20, 26, 30, 24, 28], capacity=121)
    as_tree = Search(lorry, select=LIFO).run()
    as_graph = Search(lorry, select=LIFO, identity=lambda stage: (stage.decided, stage.load)).run()
    unused, crates = as_graph.solutions[0]
    print(f"load {crates}, leaving {unused} unused")
    print(f"{as_graph.nodes} vertices, where the plain tree has {as_tree.nodes}")


if __name__ == "__main__":
    main()
