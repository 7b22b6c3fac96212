"""A heuristic tour, which gives the search its first incumbent."""

from collections.abc import Sequence

from pyharness.model.watch import Watch
from pyharness.reference.chain.one_tree import Link

_PAIRS_TRIED = 1_000_000
"""Roughly how many pairs of edges 2-opt may try on one tour. A large graph gets fewer passes."""
_MOST_VERTICES = 5_000
"""The table of weights has an entry for each pair, which is 200 MB for this many."""


def short_tour(size: int, links: Sequence[Link], watch: Watch) -> list[Link] | None:
    """The best of a few nearest-neighbour tours, each improved by 2-opt.

    None if it needs an edge that the graph lacks, or if the graph is too large.
    """
    if size > _MOST_VERTICES:
        return None
    by_ends = {(link.u, link.v): link for link in links}
    missing_edge_weight = 1 + 2 * sum(abs(link.weight) for link in links)
    weight = [[missing_edge_weight] * size for _ in range(size)]
    for length, u, v in links:
        weight[u][v] = weight[v][u] = length
    starts = range(min(size, 12, 1 + _PAIRS_TRIED // (10 * size * size)))
    tours = (_two_opt(_nearest_neighbours(weight, start, watch), weight, watch) for start in starts)
    best = min(tours, key=lambda tour: sum(weight[u][v] for u, v in _edges_of(tour)))
    if all(ends in by_ends for ends in _edges_of(best)):
        return [by_ends[ends] for ends in _edges_of(best)]
    return None


def _edges_of(tour: list[int]) -> list[tuple[int, int]]:
    return [(min(u, v), max(u, v)) for u, v in zip(tour, tour[1:] + tour[:1], strict=True)]


def _nearest_neighbours(weight: list[list[int]], start: int, watch: Watch) -> list[int]:
    tour, left = [start], set(range(len(weight))) - {start}
    while left and not watch.is_up():
        tour.append(min(left, key=weight[tour[-1]].__getitem__))
        left.remove(tour[-1])
    return [*tour, *left]


def _two_opt(tour: list[int], weight: list[list[int]], watch: Watch) -> list[int]:
    for _ in range(1 + _PAIRS_TRIED // len(tour) ** 2):
        before = list(tour)
        for i in range(len(tour)):
            if watch.is_up():
                return tour
            for j in range(i + 1, len(tour)):
                a, b, c, d = tour[i - 1], tour[i], tour[j - 1], tour[j]
                if weight[a][c] + weight[b][d] < weight[a][b] + weight[c][d]:
                    tour[i:j] = reversed(tour[i:j])
        if tour == before:
            break
    return tour
