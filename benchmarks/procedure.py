"""Nodes per second of the reference procedure and of pybnb, on the same knapsack search.

python benchmarks/procedure.py
"""

import argparse
from collections.abc import Iterator
from random import Random
from time import process_time
from typing import Any, TypeAlias

import pybnb

from pyharness.search import LEAST_EVALUATION, LIFO, Search, Solution

State: TypeAlias = tuple[int, int, int]
"""The items decided, the room left and the profit made."""


class Knapsack:
    """Both sides call these same functions. Profits are negated, so that both minimise."""

    def __init__(self, size: int) -> None:
        random = Random(1975)
        weights = [random.randint(100, 1000) for _ in range(size)]
        items = [(weight, weight + 100) for weight in weights]
        self.items = sorted(items, key=lambda item: item[0] / item[1])
        self.capacity = sum(weights) // 2

    def root(self) -> State:
        return 0, self.capacity, 0

    def separate(self, state: State) -> Iterator[State]:
        decided, room, profit = state
        if decided < len(self.items):
            weight, gain = self.items[decided]
            if weight <= room:
                yield decided + 1, room - weight, profit + gain
            yield decided + 1, room, profit

    def evaluate(self, state: State) -> int:
        """Dantzig's bound."""
        decided, room, profit = state
        for weight, gain in self.items[decided:]:
            if weight > room:
                return -(profit + room * gain // weight)
            room, profit = room - weight, profit + gain
        return -profit

    def solution(self, state: State) -> Solution[int] | None:
        return Solution(-state[2], state) if state[0] == len(self.items) else None


class PybnbKnapsack(pybnb.Problem):  # type: ignore[misc]
    def __init__(self, knapsack: Knapsack) -> None:
        self.knapsack, self.state, self.evaluations = knapsack, knapsack.root(), 0

    def sense(self) -> Any:
        return pybnb.minimize

    def objective(self) -> float:
        solution = self.knapsack.solution(self.state)
        return float("inf") if solution is None else solution.value

    def bound(self) -> float:
        self.evaluations += 1
        return self.knapsack.evaluate(self.state)

    def save_state(self, node: Any) -> None:
        node.state = self.state

    def load_state(self, node: Any) -> None:
        self.state = node.state

    def branch(self) -> Iterator[Any]:
        for state in self.knapsack.separate(self.state):
            child = pybnb.Node()
            child.state = state
            yield child


def ours(knapsack: Knapsack, order: str) -> tuple[Any, int]:
    rule = LIFO if order == "depth" else LEAST_EVALUATION
    result = Search(knapsack, select=rule, one_at_a_time=order == "depth").run()
    return result.objective, result.nodes


def theirs(knapsack: Knapsack, order: str) -> tuple[Any, int]:
    problem = PybnbKnapsack(knapsack)
    options = {"absolute_gap": None, "relative_gap": None, "queue_tolerance": 0}
    result = pybnb.solve(problem, comm=None, log=None, queue_strategy=order, **options)
    return result.objective, problem.evaluations


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--items", type=int, default=40)
    knapsack = Knapsack(parser.parse_args().items)
    print("| Order | Our nodes | Ours a second | pybnb's nodes | pybnb's a second | Ratio |")
    print("|---|--:|--:|--:|--:|--:|")
    for order, title in (("bound", "best first"), ("depth", "depth first")):
        cells, rates, optima = [], [], set()
        for solver in (ours, theirs):
            seconds = []
            for _ in range(3):
                start = process_time()
                optimum, nodes = solver(knapsack, order)
                seconds.append(process_time() - start)
            optima.add(optimum)
            rates.append(nodes / min(seconds))
            cells.append(f"{nodes:,} | {rates[-1]:,.0f}")
        if len(optima) != 1:
            raise SystemExit(f"the optima differ: {optima}")
        print(f"| {title} | {' | '.join(cells)} | {rates[0] / rates[1]:.1f} |")


if __name__ == "__main__":
    main()
