"""A short tour, found quickly, to give the search something to beat."""

from collections.abc import Sequence
from itertools import combinations

from pyharness.model.watch import Watch
from pyharness.reference.chain.one_tree import Link

_PAIRS_TRIED = 1_000_000


def short_tour(size: int, links: Sequence[Link], watch: Watch) -> list[Link] | None:
    """Nearest neighbours from a few starts, each untangled by 2-opt. None if all use a non-edge."""
    by_ends = {(link.u, link.v): link for link in links}
    absent = 1 + 2 * sum(abs(link.weight) for link in links)
    weight = [[absent] * size for _ in range(size)]
    for length, u, v in links:
        weight[u][v] = weight[v][u] = length
    starts = range(min(size, 12, 1 + _PAIRS_TRIED // (10 * size * size)))
    tours = (_untangled(_nearest_neighbours(weight, start), weight, watch) for start in starts)
    best = min(tours, key=lambda tour: sum(weight[u][v] for u, v in _steps(tour)))
    if all(ends in by_ends for ends in _steps(best)):
        return [by_ends[ends] for ends in _steps(best)]
    return None


def _steps(tour: list[int]) -> list[tuple[int, int]]:
    return [(min(u, v), max(u, v)) for u, v in zip(tour, tour[1:] + tour[:1], strict=True)]


def _nearest_neighbours(weight: list[list[int]], start: int) -> list[int]:
    tour, left = [start], set(range(len(weight))) - {start}
    while left:
        tour.append(min(left, key=weight[tour[-1]].__getitem__))
        left.remove(tour[-1])
    return tour


def _untangled(tour: list[int], weight: list[list[int]], watch: Watch) -> list[int]:
    for _ in range(1 + _PAIRS_TRIED // len(tour) ** 2):
        before = list(tour)
        for i, j in combinations(range(len(tour)), 2):
            a, b, c, d = tour[i - 1], tour[i], tour[j - 1], tour[j]
            if weight[a][c] + weight[b][d] < weight[a][b] + weight[c][d]:
                tour[i:j] = reversed(tour[i:j])
        if tour == before or watch.is_up():
            break
    return tour
