"""The restored pages of docs/lost-pages.md against the compiler's storage maps."""

import math
import re
from pathlib import Path

import pytest

PAGE = (Path(__file__).parents[2] / "docs" / "lost-pages.md").read_text("utf-8")
SEP, BALAS = re.findall(r"^```fortran\n(.*?)^```", PAGE, re.M | re.S)

# Each label of a lost page with its octal address, model-labelled from the OCR of the two maps.
# G marks a loop, and L a label that is jumped to. We read SEP's address 485 as 405, and Balas's
# 1021 as 121 and its label 60L as 80L, the target of card 195. The OCR has 5 for many a G.
SEP_MAP = {
    **{"136G": 106, "145G": 123, "151G": 130, "162G": 150, "213G": 254, "223G": 325},
    **{"227G": 335, "246G": 375},
    **{"1L": 204, "3L": 214, "5L": 421, "7L": 350, "15L": 405, "18L": 237, "45L": 174},
}
BALAS_MAP = {
    **{"111G": 25, "122G": 51, "126G": 55, "135G": 104, "144G": 121, "150G": 126, "162G": 145},
    **{"177G": 201, "204G": 211, "210G": 214, "233G": 300, "237G": 303, "251G": 324, "261G": 341},
    **{"4L": 167, "8L": 223, "13L": 350, "80L": 251},
}
# The first sequence number, the labels that surviving cards jump to, and the next card's number.
SEP_FRAME, BALAS_FRAME = (0o134, {"1", "3"}, 0o264), (0o104, {"80"}, 0o272)

# The addresses of the variables that the OCR has legibly, in octal. For Balas we read SUM1 as SOM1
# at 3326, the I9 after I as IAIG, and D4EIL as DMEIL. N, I, NBRE, NN and J precede SEP's page.
SEP_SCALARS = {"SOLL": 10201, "INDICE": 10202, "SOM1": 10203, "K": 10204, "II": 10205}
SEP_SCALARS |= {"JJ": 10207, "KK": 10210}
BALAS_SCALARS = {"N": 3307, "I": 3310, "J": 3313, "I2": 3314, "CONST": 3315, "SOLL": 3320}
BALAS_SCALARS |= {"IAIG": 3322, "CONSDI": 3323, "J1": 3324, "IS": 3325, "SOM1": 3326}
BALAS_ARRAYS = {"SOL": 0, "PREDES": 24, "D": 50, "E": 74, "VECN": 120, "TRAVAI": 740, "CHGT": 1046}
BALAS_ARRAYS |= {"VALZ": 1712, "Z": 1736, "CONTR": 1762, "JP": 2133, "ITER": 2157, "INDN": 2347}
BALAS_ARRAYS |= {"DMEIL": 2373, "KK": 2417, "PRED": 3237}
# Balas's cards 5 and 6 name these.
BALAS_INTEGERS = ["SOL", "PREDES", "D", "E", "VECN", "TRAVAI", "VAR", "CHGT"]
BALAS_SIZES = {"IND": 400, "VALZ": 20, "SOL": 20, "Z": 20, "CONTR": 105, "JP": 20}


def statements(page):
    """Each label and text. Comments go, and a continuation joins the card before it."""
    joined = re.sub(r"\n {5}\*", "", re.sub(r"^C.*\n", "", f"\n{page}", flags=re.M))
    return [(line[:5].strip(), line[6:]) for line in joined.split("\n")[1:-1]]


def numbered(page, number, targets):
    """The labels that the map would list, in order, and the number of the card that follows."""
    targets = targets | set(re.findall(r"GO TO (\d+)", page))
    labels, open_loops = [], []
    for label, text in statements(page):
        if label in targets:
            labels.append(f"{label}L")
        if loop := re.match(r"DO (\d+) ", text):
            labels.append(f"{number + 1:o}G")
            open_loops.append(loop[1])
            number += 3
        elif transfer := re.fullmatch(r"(?:READ|WRITE)\(.*?\) ?(.*)", text):
            number += 2
            for item in re.findall(r"\(\w+\([\w,]+\),\w+=1,\w+\)|\w+(?:\([\w,]+\))?", transfer[1]):
                labels += [f"{number:o}G"] if "=" in item else []
                number += 4 if "=" in item else 1
        else:
            number += 2 if text.startswith("IF ") else 1
        number += open_loops.count(label)
        open_loops = [end for end in open_loops if end != label]
    assert not open_loops
    return labels, number


def fits(page, storage_map, frame):
    first, targets, following = frame
    return numbered(page, first, targets) == (sorted(storage_map, key=storage_map.get), following)


@pytest.mark.parametrize(
    ("page", "storage_map", "frame"),
    [(SEP, SEP_MAP, SEP_FRAME), (BALAS, BALAS_MAP, BALAS_FRAME)],
    ids=["sep", "balas"],
)
def test_a_restored_page_has_57_cards_and_fits_its_map(page, storage_map, frame):
    assert len(page.splitlines()) == 57
    assert max(map(len, page.splitlines())) <= 72
    assert fits(page, storage_map, frame)


def scalars(page):
    """In the order of their first use."""
    text = re.sub(r"^C.*|^ {5}\*.*\(20.*|\.[A-Z]+\.|GO TO|DO |CONTINUE", " ", page, flags=re.M)
    return list(dict.fromkeys(re.findall(r"\b[A-Z]\w*\b(?! ?\()", text)))


def follows(page, addresses):
    return [name for name in scalars(page) if name in addresses] == sorted(
        addresses, key=addresses.get
    )


def test_the_scalars_are_first_used_in_the_order_of_their_addresses():
    assert follows(SEP, SEP_SCALARS)
    assert follows(BALAS, BALAS_SCALARS)
    # Card 66 adds I1, and three addresses before JJ stay unexplained.
    assert len(scalars(BALAS)) + 1 == 0o3330 - 0o3307 - 3
    assert not follows(
        BALAS.replace("I2", "?").replace("J1", "I2").replace("?", "J1"), BALAS_SCALARS
    )


def test_the_arrays_of_balas_fall_on_their_addresses():
    declared = re.findall(r"(\w+)\(([\d,]+)\)", "".join(BALAS.splitlines()[:2]))
    sizes = BALAS_SIZES | {name: math.prod(map(int, shape.split(","))) for name, shape in declared}
    addresses, end = {}, 0
    for name in dict.fromkeys([*BALAS_INTEGERS, *sizes]):
        addresses[name], end = end, end + sizes[name]
    assert {name: int(f"{addresses[name]:o}") for name in BALAS_ARRAYS} == BALAS_ARRAYS
    assert end == 0o3307
    # Where row 0 of KK and INDN is read, as the errata say.
    assert addresses["KK"] == addresses["DMEIL"] + 20
    assert addresses["INDN"] == addresses["DIF"] + 20 * 5


def test_the_rule_gives_the_printed_numbers_of_surviving_statements():
    """These have the shape of SEP's cards 119 to 122 and 139 to 142, and not their text."""
    table = "      DO 9 K=1,L\n    9 WRITE(6,1) A(K),B(K),(C(K,M),M=1,N),D(K),E(K),F(K),G(K)\n"
    assert numbered(table, 0o362, set()) == (["363G", "371G"], 0o402)
    nest = "      DO 9 K=1,L\n      DO 9 M=1,N\n    9 C(K,M)=0\n"
    assert numbered(nest, 0o434, set()) == (["435G", "440G"], 0o445)


def test_no_page_that_complements_seps_constraints_fits():
    loop = ["      DO 44 II=1,NBRE", "   44 CONTR(II,I)=-CONTR(II,I)"]
    cards, renumbered = SEP.splitlines(), 0
    for place in (k for k, card in enumerate(cards) if card[5] != "*"):
        changed = [*cards[:place], *loop, *cards[place:]]
        assert not fits("\n".join([*changed, ""]), SEP_MAP, SEP_FRAME)
        # Nor does it help to drop five other cards, which gives card 73 its number again.
        spare = ("INDICE=0", "CONST=0", "COMPT=0", "VER(I)=1", "BOUPEN(I)=1")
        shortened = "".join(f"{card}\n" for card in changed if card.strip() not in spare)
        renumbered += numbered(shortened, *SEP_FRAME[:2])[1] == SEP_FRAME[2]
        assert not fits(shortened, SEP_MAP, SEP_FRAME)
    assert renumbered > 50


@pytest.mark.parametrize(
    ("card", "other"), [("GO TO 18", "GO TO 3"), ("      SOM=0.\n", ""), ("   15 IF", "   17 IF")]
)
def test_a_moved_label_or_a_missing_card_does_not_fit(card, other):
    assert card in SEP
    assert not fits(SEP.replace(card, other), SEP_MAP, SEP_FRAME)
