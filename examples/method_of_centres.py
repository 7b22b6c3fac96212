"""Huard's method of centres, as Roy describes it (1969, 2).

The level line through the centre of a region cuts it in two, and only the part with the better
centre is kept. The value at a centre is no bound, so this is a heuristic: a candidate list of one
(7c). It ends at a local minimum, here of a function that has no other.
"""

from typing import TypeAlias

from pyharness.search import Search, Solution

Point: TypeAlias = tuple[float, float]
Region: TypeAlias = tuple[Point, ...]


def height(point: Point) -> float:
    x, y = point
    return (x - 3) ** 2 + 2 * (y - 2) ** 2 + x * y / 2


def centre(region: Region) -> Point:
    """The point of the region that is nearest to its centre of gravity."""
    x, y = (sum(axis) / len(region) for axis in zip(*region, strict=True))
    return min(region, key=lambda point: (point[0] - x) ** 2 + (point[1] - y) ** 2)


class Centres:
    """The region is a fine grid on the triangle x, y >= 0, x + y <= 3."""

    def root(self) -> Region:
        return tuple((i / 50, j / 50) for i in range(151) for j in range(151 - i))

    def separate(self, region: Region) -> list[Region]:
        level = height(centre(region))
        below = tuple(point for point in region if height(point) < level)
        return [below, tuple(point for point in region if height(point) >= level)] if below else []

    def evaluate(self, region: Region) -> float:
        return height(centre(region))

    def solution(self, region: Region) -> Solution[float] | None:
        level = height(centre(region))
        terminal = all(height(point) >= level for point in region)
        return Solution(level, centre(region)) if terminal else None


def main() -> None:
    result = Search(Centres(), max_candidates=1).run()
    value, point = result.solutions[0]
    print(f"minimum {value:.4f} at {point}, after {result.nodes} regions")


if __name__ == "__main__":
    main()
