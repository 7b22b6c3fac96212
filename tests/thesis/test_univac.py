import pytest

from pyharness import Deck, run

BIG = 2**27


def notes(program, deck, **options):
    return [note for note in run(program, deck, **options).notes if "printed otherwise" in note]


def covering(costs):
    return Deck(costs, [[1] * len(costs)], [len(costs)])


def test_the_integer_constant_gets_one_note_as_a_conjecture():
    (note,) = run("sep", Deck([1, -0.5], [], [])).notes
    assert ("probably" in note, "--conjectured" in note) == (True, True)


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
    (tmp_path / "my.deck").write_text("2\n1 2.1\n1\n1 1 2\n")
    code, out, err = cli("run", "sep", tmp_path / "my.deck")
    assert (code, "UNIVAC" in out, "could not hold 2.1" in err) == (0, False, True)
