"""Random decks: small edge cases, searches up to the size of the 1975 arrays, and long runs."""

from fractions import Fraction
from random import Random

from pyharness.model.deck import Deck
from pyharness.model.numbers import Number
from pyharness.model.run_record import RunSettings
from pyharness.native.thesis.searches import BalasSearch, Event, SepSearch
from pyharness.verify.crosscheck.scales import Scales, rescaled

_LARGEST_I3 = 999
"""The 1975 programs printed their iterations with `I3`, and a rebuild may do the same."""

_MOST_VARIABLES, _MOST_CONSTRAINTS = 20, 5
_FEWEST_BALAS_ROWS, _MOST_BALAS_ROWS = 10, 400
_MOST_SEP_ROWS = 2_000
_DRAWS = 60
_STEPS_TO_A_LONG_RUN, _STEPS_BEFORE_A_RESTART = 4_000, 150


def edge_deck(random: Random, scales: Scales, most_variables: int, exact_in_a_real: bool) -> Deck:
    """Narrow ranges make ties and zeros, and a right-hand side may be out of its row's reach."""
    size = random.randint(1, most_variables)
    units: list[Number] = [1, 1, 1, 1, Fraction(1, 2 if exact_in_a_real else 10)]
    unit = random.choice(units)
    costs = random.choice([(1, 1), (0, 2), (-2, 2), (-9, 9), (1, 30), (-30, -1)])
    entries = random.choice([(0, 1), (-1, 1), (-4, 9), (-9, 9), (-9, 0)])
    large = 0 if exact_in_a_real else random.choice([0] * 9 + [10**12])

    def draw(bounds: tuple[int, int]) -> list[Number]:
        wholes = (random.randint(*bounds) for _ in range(size))
        return [(whole + large * (whole % 2)) * unit for whole in wholes]

    rows = [draw(entries) for _ in range(random.choice([0, 1, 1, 2, 2, 3, 3, 4, 5]))]
    point = [random.random() < 0.5 for _ in range(size)]
    reached = [sum(a for a, x in zip(row, point, strict=True) if x) for row in rows]
    shifts = random.choice([(-2, 0), (-1, 0), (-1, 3)])
    deck = Deck(draw(costs), rows, [d + random.randint(*shifts) * unit for d in reached])
    return deck if large or unit != 1 else rescaled(random, deck, scales)


def search_deck(random: Random, scales: Scales, screened: bool = True) -> Deck:
    """If `screened`, it is drawn again until its runs are neither trivial nor very long."""
    size = random.randint(6, _MOST_VARIABLES)
    for draw in range(_DRAWS):
        deck = rescaled(random, _whole_deck(random, max(6, size - draw // 6)), scales)
        if not screened or _is_a_fair_search(deck):
            break
    return deck


def close_deck(random: Random, scales: Scales) -> Deck:
    """A short search in which sums often differ by a single step, which a tolerance would hide."""
    size = random.randint(5, 9)
    rows = [[random.randint(0, 6) for _ in range(size)] for _ in range(random.randint(1, 3))]
    # In sixteenths, a right-hand side can be punched only if it is less than 1.
    rhs = [random.randint(5, 15) for _ in rows]
    return rescaled(random, Deck([random.randint(1, 4) for _ in range(size)], rows, rhs), scales)


def deep_deck(random: Random, scales: Scales) -> Deck:
    """The 1975 arrays are full, and a solution raises all or nearly all of the variables."""
    for _ in range(_DRAWS):
        costs = random.choice([(1, 9), (1, 9), (-9, 9), (-9, -1)])
        c = [random.randint(*costs) for _ in range(_MOST_VARIABLES)]
        signs = [-1 if cost < 0 else 1 for cost in c]
        rows = [[sign * random.randint(1, 3) for sign in signs] for _ in range(_MOST_CONSTRAINTS)]
        slack = random.choice([0, 0, 2, 3])
        rhs = [sum(a for a in row if a > 0) - slack for row in rows]
        if _is_a_fair_search(deck := rescaled(random, Deck(c, rows, rhs), scales)):
            break
    return deck


def many_solutions_deck(random: Random, needed: int) -> Deck:
    """Any `needed` of 20 variables make a solution, and the search meets the dearest first.

    SEP takes the variables in order, so their costs fall. Balas takes the greatest coefficient, so
    those fall too. With 1 or 2 needed SEP stays within `I3`, and so does Balas with up to 3.
    """
    costs = sorted(random.sample(range(200, 300), _MOST_VARIABLES), reverse=True)
    return Deck(costs, [range(100 + _MOST_VARIABLES, 100, -1)], [100 * needed])


def compaction_deck(random: Random, size: int) -> Deck:
    """Every field of a row matters when SEP's table is compacted, even the last variable.

    A row that is carried over never has that variable fixed, so only the row that it replaces can
    show whether it was copied. Here every solution needs it, so the first rows go straight down to
    one. The nine variables before it are cheap, so that enough rows stay pendant to replace those.
    """
    while True:
        dear, cheap = [99] * (size - 10), [random.randint(1, 9) for _ in range(9)]
        row = [*(random.randint(0, 2) for _ in range(size - 1)), 50]
        deck = Deck([*dear, *cheap, random.randint(15, 25)], [row], [50])
        search = SepSearch(deck, RunSettings("sep"))
        while (event := search.advance()) is Event.SOLUTION:
            pass
        if event is Event.TABLE_FULL and search.compact() and search.length >= 2 * size:
            return deck


def long_deck(random: Random, settings: RunSettings) -> Deck:
    """A deck whose run has as many rows as `I3` can number, or as near to that as was found.

    Few random decks have exactly that many, so one is changed a number at a time, and each change
    is kept unless it takes the length further from the target.
    """
    target = _LARGEST_I3 - (settings.program == "sep")  # SEP makes its rows in pairs.
    best, most_rows = Deck([1], [], []), 0
    deck, distance, last_gain = best, 0, -_STEPS_BEFORE_A_RESTART
    for step in range(_STEPS_TO_A_LONG_RUN):
        restart = step - last_gain >= _STEPS_BEFORE_A_RESTART or distance > target // 2
        tried = _whole_deck(random, random.randint(12, 17)) if restart else _nudged(random, deck)
        rows, status = _run_length(tried, settings, 2 * target)
        if status is not Event.FINISHED:
            rows = 2 * target
        if restart or abs(rows - target) < distance:
            last_gain = step
        if restart or abs(rows - target) <= distance:
            deck, distance = tried, abs(rows - target)
        if most_rows < rows <= target:
            best, most_rows = tried, rows
        if most_rows == target:
            break
    return best


def _whole_deck(random: Random, size: int) -> Deck:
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


def _nudged(random: Random, deck: Deck) -> Deck:
    """One number is one more or one less."""
    lines = [list(deck.costs), list(deck.rhs), *map(list, deck.rows)]
    line = random.choice(lines)
    line[random.randrange(len(line))] += random.choice([-1, 1])
    return Deck(lines[0], lines[2:], lines[1])


def _is_a_fair_search(deck: Deck) -> bool:
    """With the 1975 table, the iterations of SEP must also fit `I3`."""
    rows, _ = _run_length(deck, RunSettings("balas"), _MOST_BALAS_ROWS)
    if not _FEWEST_BALAS_ROWS <= rows <= _MOST_BALAS_ROWS:
        return False
    rows, _ = _run_length(deck, RunSettings("sep", table_size=2 * _MOST_SEP_ROWS), _MOST_SEP_ROWS)
    return rows <= _MOST_SEP_ROWS and fits_i3(deck, RunSettings("sep"))


def fits_i3(deck: Deck, settings: RunSettings) -> bool:
    """Whether the FORMAT of 1975 can number every row of the run."""
    return _run_length(deck, settings, _LARGEST_I3)[0] <= _LARGEST_I3


def _run_length(deck: Deck, settings: RunSettings, limit: int) -> tuple[int, Event]:
    """The rows of a run, counted to just past the limit, and what ended the count.

    It records no row, which makes it many times faster than a run.
    """
    search = SepSearch(deck, settings) if settings.program == "sep" else BalasSearch(deck, settings)
    while True:
        event = search.advance(limit + 1 - search.iterations)
        is_full = event is Event.TABLE_FULL
        overflows = is_full and isinstance(search, SepSearch) and not search.compact()
        if overflows or event is Event.FINISHED or search.iterations > limit:
            return search.iterations, event
