"""Random decks of two kinds: edge cases, and searches up to the size of the 1975 arrays."""

from fractions import Fraction
from random import Random

from pyharness.model.deck import Deck
from pyharness.model.numbers import Number
from pyharness.model.run import RunSettings, RunStatus
from pyharness.native.thesis import runs as fortran

_FEWEST_BALAS_ROWS, _MOST_BALAS_ROWS = 10, 400
_MOST_SEP_ROWS = 2_000
_LARGEST_I3 = 999
_DRAWS = 60


def edge_deck(random: Random, largest: int, plain: bool) -> Deck:
    """Narrow ranges make ties and zeros; a right-hand side past a row's reach is infeasible."""
    size = random.randint(1, largest)
    units: list[Number] = [1, 1, 1, 1, Fraction(1, 2 if plain else 10)]
    unit = random.choice(units)
    costs = random.choice([(1, 1), (0, 2), (-2, 2), (-9, 9), (1, 30), (-30, -1)])
    entries = random.choice([(0, 1), (-1, 1), (-4, 9), (-9, 9), (-9, 0)])
    large = 0 if plain else random.choice([0] * 9 + [10**12])

    def draw(bounds: tuple[int, int]) -> list[Number]:
        wholes = (random.randint(*bounds) for _ in range(size))
        return [(whole + large * (whole % 2)) * unit for whole in wholes]

    rows = [draw(entries) for _ in range(random.choice([0, 1, 1, 2, 2, 3, 3, 4, 5]))]
    point = [random.random() < 0.5 for _ in range(size)]
    reached = [sum(a for a, x in zip(row, point, strict=True) if x) for row in rows]
    shifts = random.choice([(-2, 0), (-1, 0), (-1, 3)])
    return Deck(draw(costs), rows, [d + random.randint(*shifts) * unit for d in reached])


def search_deck(random: Random, screened: bool = True) -> Deck:
    """Whole numbers. If `screened`, it is drawn again until neither trivial nor very long."""
    size = random.randint(6, 20)
    for draw in range(_DRAWS):
        deck = _search_deck(random, max(6, size - draw // 6))
        if not screened or _is_a_fair_search(deck):
            break
    return deck


def _search_deck(random: Random, size: int) -> Deck:
    """Each right-hand side lies between what the cheapest point gives and the most that any can."""
    costs = random.choice([(1, 3), (0, 5), (1, 9), (-4, 9), (-9, 9), (-30, 30), (-99, 300)])
    entries = random.choice([(0, 1), (-1, 2), (0, 9), (-4, 9), (-4, 9), (-9, 9)])
    c = [random.randint(*costs) for _ in range(size)]
    rows = [[random.randint(*entries) for _ in c] for _ in range(random.choice([1, 2, 3, 4, 5, 5]))]
    demand, rhs = random.uniform(0.1, 0.8), []
    for row in rows:
        cheapest = sum(a for a, cost in zip(row, c, strict=True) if cost < 0)
        most = sum(a for a in row if a > 0)
        rhs.append(cheapest + round((most - cheapest) * demand * random.uniform(0.8, 1.2)))
    return Deck(c, rows, rhs)


def _is_a_fair_search(deck: Deck) -> bool:
    """With the 1975 table, its iterations also fit the `I3` that a rebuild may have kept."""
    balas = fortran.run(deck, RunSettings("balas", row_limit=_MOST_BALAS_ROWS))
    if balas.status is RunStatus.ROW_LIMIT or len(balas.rows) < _FEWEST_BALAS_ROWS:
        return False
    settings = RunSettings("sep", table_size=2 * _MOST_SEP_ROWS, row_limit=_MOST_SEP_ROWS)
    if (sep := fortran.run(deck, settings)).status is RunStatus.ROW_LIMIT:
        return False
    return len(sep.rows) <= _LARGEST_I3 or (
        len(fortran.run(deck, RunSettings("sep")).rows) <= _LARGEST_I3
    )
