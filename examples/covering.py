"""A covering problem with a secondary criterion (Roy 1969, 1, example 2, and 4).

Choose the cheapest stations that serve every district. Then limit the overlap: the number of times
that a district is served by one station too many.
"""

from typing import NamedTuple

from pyharness.search import Criterion, Search, Solution

DISTRICTS = frozenset("abcdefgh")
STATIONS = {
    "north": (4, "abcd"),
    "centre": (4, "cdef"),
    "south": (4, "efgh"),
    "ring": (3, "abdefg"),
    "harbour": (2, "gh"),
    "hill": (2, "bc"),
}


class Choice(NamedTuple):
    opened: tuple[str, ...]
    undecided: tuple[str, ...]


def cost(stations: tuple[str, ...]) -> int:
    return sum(STATIONS[name][0] for name in stations)


def served(stations: tuple[str, ...]) -> frozenset[str]:
    return frozenset(district for name in stations for district in STATIONS[name][1])


def overlap(stations: tuple[str, ...]) -> int:
    return sum(len(STATIONS[name][1]) for name in stations) - len(served(stations))


class Covering:
    def root(self) -> Choice:
        return Choice((), tuple(STATIONS))

    def separate(self, choice: Choice) -> list[Choice]:
        if not choice.undecided:
            return []
        first, rest = choice.undecided[0], choice.undecided[1:]
        return [Choice((*choice.opened, first), rest), Choice(choice.opened, rest)]

    def evaluate(self, choice: Choice) -> int | None:
        possible = served(choice.opened + choice.undecided) == DISTRICTS
        return cost(choice.opened) if possible else None

    def solution(self, choice: Choice) -> Solution[int] | None:
        covers = served(choice.opened) == DISTRICTS
        return Solution(cost(choice.opened), choice.opened) if covers else None


def main() -> None:
    # Opening more stations never lessens the overlap, so that of the open ones is an evaluation.
    little_overlap = Criterion[Choice](lambda choice: overlap(choice.opened), overlap, level=1)
    for title, secondary in (("cheapest", []), ("with an overlap of at most 1", [little_overlap])):
        price, stations = Search(Covering(), secondary=secondary).run().solutions[0]
        print(f"{title}: {', '.join(stations)}; cost {price}, overlap {overlap(stations)}")


if __name__ == "__main__":
    main()
