import pytest

from pyharness import Deck, run

BIG = 2**27


def notes(program, deck, **options):
    return [note for note in run(program, deck, **options).notes if "printed otherwise" in note]


def covering(costs):
    return Deck(costs, [[1] * len(costs)], [len(costs)])


@pytest.mark.parametrize(
    ("program", "costs", "named"),
    [
        ("sep", [1, -0.5], True),
        ("sep", [-0.5, -0.5], True),
        ("sep", [0.5, -1], False),
        ("balas", [1, -0.5], False),
    ],
)
def test_the_integer_constant(program, costs, named):
    found = notes(program, covering(costs))
    assert ["CONST was an INTEGER" in note for note in found] == [True] * named


@pytest.mark.parametrize("program", ["sep", "balas"])
@pytest.mark.parametrize(
    ("deck", "said"),
    [
        (covering([0.5, 0.375, 0]), None),
        (covering([0.5, 0.1]), "hold 0.1,"),
        (Deck([1], [[1]], [0.3]), "hold 0.3,"),
        (covering([BIG - 1, 1]), None),
        (covering([BIG + 1]), f"hold {BIG + 1},"),
        (covering([BIG, 1]), "every sum of the costs"),
        (covering([BIG // 2, 0.5]), "every sum of the costs"),
        (covering([10**9, 5 * 10**8]), None),
        (covering([2**31]), "stood for infinity"),
        (Deck([1], [[BIG - 1]], [BIG - 1]), None),
        (Deck([1, 1], [[1, 1], [BIG - 1, 2]], [1, 1]), "every sum in constraint 2"),
        (Deck([1, 1], [[1, 1], [0, 0]], [1, 0]), None),
    ],
)
def test_the_fraction_of_27_bits(program, deck, said):
    assert [said in note for note in notes(program, deck)] == [True] * bool(said)
    assert notes(program, deck, corrected=True) == []


def test_only_balas_adds_one_constraint_to_another():
    deck = Deck([1], [[BIG - 1], [BIG - 2]], [BIG - 1, BIG - 2])
    assert notes("sep", deck) == []
    assert "every score" in notes("balas", deck)[0]


def test_the_note_goes_to_standard_error(cli, tmp_path):
    (tmp_path / "my.deck").write_text("2\n1 -2.5\n1\n1 1 2\n")
    code, out, err = cli("run", "sep", tmp_path / "my.deck")
    assert (code, "CONST" in out, "such as -2.5" in err) == (0, False, True)
