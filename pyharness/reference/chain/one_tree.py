"""Held and Karp's bound on a tour: a spanning tree and one more edge, with degrees penalised.

Weights and penalties are whole numbers, so the bound is exact however good the penalties are.
"""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from pyharness.model.watch import Watch


class Link(NamedTuple):
    """An edge with a whole-number weight, and u < v."""

    weight: int
    u: int
    v: int


class OneTree(NamedTuple):
    """A tree on all vertices but 0, and two edges at 0. A tour is one whose degrees are all 2."""

    bound: int
    links: tuple[Link, ...]
    degrees: tuple[int, ...]
    penalties: tuple[int, ...]

    @property
    def is_tour(self) -> bool:
        """Whether it is a tour, and so the shortest one with these required and free edges."""
        return max(self.degrees) == 2


def least_one_tree(
    required: Iterable[Link], free: Iterable[Link], penalties: Sequence[int]
) -> OneTree | None:
    """Kruskal's algorithm. None if the edges allow no such tree."""
    size = len(penalties)
    leaders = list(range(size))
    degrees = [0] * size
    links: list[Link] = []
    forced = list(required)
    ordered = sorted(free, key=lambda link: link[0] + penalties[link[1]] + penalties[link[2]])
    for place, link in enumerate(forced + ordered):
        _, u, v = link
        one, other = _component(leaders, u), _component(leaders, v)
        does_not_fit = degrees[0] == 2 if u == 0 else one == other
        if does_not_fit:
            if place < len(forced):
                return None
            continue
        if u != 0:
            leaders[one] = other
        degrees[u] += 1
        degrees[v] += 1
        links.append(link)
        if len(links) == size:
            penalty = sum(p * (d - 2) for p, d in zip(penalties, degrees, strict=True))
            bound = sum(link.weight for link in links) + penalty
            return OneTree(bound, tuple(links), tuple(degrees), tuple(penalties))
    return None


def _component(leaders: list[int], vertex: int) -> int:
    """The vertex that stands for its component. The way there is halved for the next time."""
    while leaders[vertex] != vertex:
        leaders[vertex] = leaders[leaders[vertex]]
        vertex = leaders[vertex]
    return vertex


def ascend(
    required: Iterable[Link],
    free: Iterable[Link],
    start: OneTree,
    target: int,
    rounds: int,
    watch: Watch,
) -> OneTree:
    """Raise the bound towards a target by subgradient steps on the penalties."""
    best = tree = start
    step_factor, stalled = 1.0, 0
    for _ in range(rounds):
        if tree.is_tour or best.bound >= target or watch.is_up():
            break
        excess = [degree - 2 for degree in tree.degrees]
        # Polyak's step, with its factor in 1,024ths to keep the arithmetic in whole numbers.
        step = 1 + int(step_factor * 1024) * (target - tree.bound) // (
            1024 * sum(e * e for e in excess)
        )
        penalties = [p + step * e for p, e in zip(tree.penalties, excess, strict=True)]
        tree = least_one_tree(required, free, penalties) or tree
        if tree.bound > best.bound or tree.is_tour:
            best, stalled = tree, 0
        elif (stalled := stalled + 1) > rounds // 12:
            step_factor, stalled = step_factor / 2, 0
    return best
