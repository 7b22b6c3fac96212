"""The reasons for a row are the ones that made it."""

import json
from fractions import Fraction
from random import Random

import pytest
from planted import Planted

from pyharness import Deck, InputError, crosscheck, read_deck, run
from pyharness.formats.saving import packaged_golden
from pyharness.thesis.closing import explained_trace
from pyharness.thesis.reasons import steps_for
from pyharness.thesis.running import record_of

DECKS = packaged_golden() / "decks"
SMALL = Deck([2, -2, 3, 3], [[2, 2, 1, -1], [2, -1, 2, 0]], [1, 2])


def seeded_runs(program, **mode):
    for random in map(Random, range(200)):
        n, m, unit = random.randint(1, 8), random.randint(0, 3), random.choice([1, Fraction(1, 3)])
        rows = [[random.randint(-3, 6) for _ in range(n)] for _ in range(m)]
        costs = [random.randint(-2, 4) * unit for _ in range(n)]
        deck = Deck(costs, rows, [random.randint(0, n + 4) for _ in range(m)])
        sizes = {
            "table_size": random.choice([4, 9, 150]),
            "row_limit": random.choice([7, 999, 999]),
        }
        yield run(program, deck, **mode, **sizes)


def steps(made, kind=None):
    return [s for s in steps_for(record_of(made), None) if kind in (None, s["kind"])]


def rebuilt_balas(made, corrected):
    """Each row follows from the sets before it, and those from the deck."""
    start, *others, _ = steps(made)
    costs, n = start["costs"], len(start["costs"])
    signs = [-1 if j + 1 in start["complemented"] else 1 for j in range(n)]
    matrix = [[a * s for a, s in zip(row, signs, strict=True)] for row in record_of(made).deck.rows]
    rows, path, closings = [], [], {}

    def lacks(ones):
        return [d - sum(a[j - 1] for j in ones) for a, d in zip(matrix, start["rhs"], strict=True)]

    def make(parent, ones, barred):
        value = start["constant"] + sum(costs[j - 1] for j in ones)
        x, solution = tuple(int(j + 1 in ones) for j in range(n)), max([0, *lacks(ones)]) == 0
        rows.append((len(rows) + 1, parent, x, value, solution))
        if solution:
            closings[len(rows)] = "R1"
        else:
            path.append((len(rows), ones, set(barred)))

    make(0, set(), set())
    for step in others:
        if step["kind"] == "row":
            shown = (step[name] for name in ("iteration", "parent", "x_prime", "value", "solution"))
            assert tuple(shown) == rows[-1]
            continue
        at, ones, barred = path[-1]
        assert step["at"] == at
        if step["kind"] == "return":
            closings[path.pop()[0]] = "N1"
            continue
        best, every = min((r[3] for r in rows if r[4]), default=None), range(1, n + 1)
        violated = [a for a, lack in zip(matrix, lacks(ones), strict=True) if lack > 0]
        useless = {j for j in every if all(a[j - 1] <= 0 for a in violated)}
        dear = {j for j in every if best is not None and rows[at - 1][3] + costs[j - 1] >= best}
        candidates = set(every) - ones - barred - useless - dear
        assert [set(step[name]) for name in "JKEDN"] == [ones, barred, useless, dear, candidates]
        assert step["is_return"] == (at != len(rows))
        assert (list(step["differences"]), step["best"]) == (lacks(ones), best)
        if any(reach < step["differences"][i - 1] for i, reach in step["reach"].items()):
            assert step["choice"] is None
            closings[path.pop()[0]] = "R3" if candidates else "R2"
            continue
        scores = {j: sum(max(0, lack) for lack in lacks(ones | {j})) for j in candidates}
        j = min(scores, key=lambda j: (scores[j], (costs[j - 1], j) if corrected else -j))
        assert (step["scores"], step["choice"]) == (scores, j)
        make(at, ones | {j}, barred)
        barred.add(j)
    assert made.status == "row_limit" or not path
    return rows, closings


@pytest.mark.parametrize("corrected", [False, True])
def test_the_steps_alone_rebuild_the_fortrans_balas(corrected):
    seen = set()
    for made in seeded_runs("balas", corrected=corrected):
        rows, closings = rebuilt_balas(made, corrected)
        assert rows == [row[:5] for row in made.rows]
        tags = {n.number: n.rule.tag[:2] for n in explained_trace(made).nodes if n.rule}
        assert closings == tags
        assert made.explain().count("\nRow ") == len(rows)
        seen |= {made.status, *closings.values()}
    assert seen == {"optimal", "infeasible", "row_limit", "R1", "R2", "R3", "N1"}


def rebuilt_sep(made):
    start, *others, end = steps(made)
    n, best, rows, tables, table, pendant = len(start["costs"]), None, [], [], [], {}
    nodes = {0: ((), start["constant"])}
    for step in others:
        if step["kind"] == "compaction":
            assert (step["rows"], step["kept"]) == (len(table), list(pendant))
            tables, table = [*tables, tuple(table)], list(pendant)
        elif step["kind"] == "parent":
            assert step["pruned"] == [k for k in pendant if best is not None and pendant[k] >= best]
            pendant = {k: bound for k, bound in pendant.items() if k not in step["pruned"]}
            *ties, parent = [k for k in pendant if pendant[k] == min(pendant.values())] or [0]
            assert (ties, parent) == (step["ties"], step["parent"] or 0)
            assert step["bound"] == pendant.pop(parent, None)
        else:
            number = len(rows) + 1
            x = (*nodes[parent][0], number % 2)
            raised = x[-1] ^ (len(x) in start["complemented"])
            value = nodes[parent][1] + raised * start["costs"][len(x) - 1]
            solution, viable = (
                all(amount >= d for amount, d in zip(step[name], step["rhs"], strict=True))
                for name in ("sums", "reach")
            )
            assert (step["x"], step["x_prime"][-1], step["value"]) == (x, raised, value)
            rows.append((number, parent, x + (0,) * (n - len(x)), value, solution, len(x), viable))
            nodes[number], table = (x, value), [*table, number]
            best = value if solution and (best is None or value < best) else best
            pendant |= {number: value} if viable and not solution else {}
    assert end["value"] == best
    return rows, tables


@pytest.mark.parametrize("mode", [{}, {"corrected": True}, {"conjectured": True}])
def test_the_steps_alone_rebuild_the_fortrans_sep(mode):
    seen = set()
    for made in seeded_runs("sep", **mode):
        rows, compacted = rebuilt_sep(made)
        has_last_table = made.status in ("optimal", "row_limit")
        assert rows == list(made.rows)
        assert compacted == list(record_of(made).tables[: -1 if has_last_table else None])
        assert made.explain().count("\nRow ") == len(rows)
        seen.add(made.status)
    assert seen == {"optimal", "infeasible", "overflow", "row_limit"}


@pytest.mark.parametrize(
    ("program", "mode", "other", "word"),
    [
        ("sep", {}, {"corrected": True}, "Defect: the program gives"),
        ("sep", {"conjectured": True}, {}, "Conjecture"),
        ("balas", {}, {"corrected": True}, "Defect"),
    ],
)
def test_a_defect_or_a_conjecture_is_named_exactly_when_it_makes_a_difference(
    program, mode, other, word
):
    named = []
    for made in seeded_runs(program, **mode):
        deck = record_of(made).deck
        one, twin = run(program, deck, **mode), run(program, deck, **other)
        named.append(word in one.explain())
        assert named[-1] == ((one.rows, one.x) != (twin.rows, twin.x))
        assert word not in twin.explain()
    assert set(named) == {False, True}


def test_they_agree_with_bezauts_example_of_balas():
    """Bezaut 1975, III.D. He leaves D out on the returns."""
    built = steps(run("balas", DECKS / "bezaut-3d.deck", corrected=True), "sets")
    assert [(s["at"] - 1, s["differences"], s["N"], s["scores"], s["choice"]) for s in built] == [
        (0, (2, 0, 1), [1, 3, 4], {1: 4, 3: 3, 4: 5}, 3),
        (1, (-3, 3, -1), [2, 5], {2: 0, 5: 2}, 2),
        (1, (-3, 3, -1), [5], {}, None),
        (0, (2, 0, 1), [1, 4], {}, None),
    ]
    assert [(s["J"], s["K"], s["E"]) for s in built[:3]] == [
        ([], [], [2, 5]),
        ([3], [], [1, 3, 4]),
        ([3], [2], [1, 3, 4]),
    ]
    assert (built[0]["reach"], built[2]["reach"], built[3]["reach"][3]) == ({1: 7, 3: 2}, {2: 2}, 0)


def test_they_agree_with_bezauts_table_of_sep():
    """Bezaut 1975, II.D.c: SUCCES, VALZ, VER and SOL, and the sums of its step 1.4."""
    rows = steps(run("sep", DECKS / "bezaut-2d.deck"), "row")
    names = ("parent", "value", "viable", "solution", "sums", "reach")
    assert [[row[name] for name in names] for row in rows] == [
        [0, 8, 1, 1, [12], [19]],
        [0, 0, 1, 0, [0], [7]],
        [2, 12, 1, 1, [7], [7]],
        [2, 0, 0, 0, [0], [0]],
    ]


@pytest.mark.parametrize("program", ["sep", "balas"])
def test_one_row_has_the_same_reasons_alone(program):
    made = run(program, SMALL, table_size=7)
    for row in range(1, len(made.rows) + 1):
        start, heading, reasons = made.explain(row).partition(f"Row {row}\n")
        assert made.explain().startswith(start)
        assert made.explain().partition(heading + reasons)[2].startswith(("Row", "End"))
    for row in (0, len(made.rows) + 1, "1"):
        with pytest.raises(InputError, match="there is no row"):
            made.explain(row)


def test_the_command_adds_exact_steps_and_nothing_else(cli, tmp_path):
    deck = DECKS / "thesis.deck"
    assert cli("run", "balas", deck, "--explain", 5).out == run("balas", read_deck(deck)).explain(5)
    plain, told = (
        json.loads(cli("run", "sep", deck, "--json", *o).out) for o in ([], ["--explain"])
    )
    assert (told.pop("steps")[-1]["value"], told) == (6, plain)
    (model := tmp_path / "a.lp").write_text("min 0.333333333333 x\nst\n x >= 1\nbinary\n x\nend")
    told = json.loads(cli("run", "balas", model, "--json", "--explain", 2).out)["steps"]
    assert [(s["kind"], s.get("value")) for s in told[1:]] == [("sets", None), ("row", "1/3")]
    assert "after the deck" in cli("run", "sep", "--explain", deck).err


def test_a_model_is_told_which_variable_is_which(tmp_path):
    (model := tmp_path / "a.lp").write_text("min 5 x2 + x1\nst\n x1 + x2 >= 1\nbinary\n x1 x2\nend")
    assert "x1 is x2, x2 is x1" in run("sep", model).explain(1)


def test_a_constant_that_differs_is_among_the_reasons():
    deck = Deck(["-1.5"], [], [])
    report = crosscheck([deck], against=Planted("sep"), program="sep", conjectured=True)
    assert "the constant should be -1.5" in report.disagreement.difference.reasons
    assert "really worth -1.5" in run("sep", deck, conjectured=True).explain()


def test_crosscheck_gives_our_reasons_for_the_row_that_differs():
    tie = crosscheck([SMALL], against=Planted("balas", fault="balas_first_tie")).disagreement
    assert "There is a tie between" in tie.difference.reasons
    assert tie.difference.reasons in str(tie.difference)

    def one_more(deck):
        answer = Planted("sep")(deck)
        return answer | {"rows": answer["rows"] + answer["rows"][-1:]}

    ended = crosscheck([SMALL], against=one_more, program="sep").disagreement.difference
    assert "No pendant row is left" in ended.reasons
