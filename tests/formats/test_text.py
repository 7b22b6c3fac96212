import gzip

import pytest

from pyharness.formats.text import LARGEST_INPUT, decode, read_text
from pyharness.model.errors import InputError

CONTENT = "café 1\nthé 2\n"


@pytest.mark.parametrize(
    "data",
    [
        *(
            CONTENT.encode(name)
            for name in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252")
        ),
        *(CONTENT.replace("\n", end).encode() for end in ("\r\n", "\r", "\r\r\n")),
        "café 1\n".encode() + "thé 2\n".encode("cp1252"),
        "cafe\u0301 1\n\ufeffth\u200bé 2\n\x1a".encode(),
        gzip.compress(CONTENT.encode(), mtime=0),
    ],
)
def test_ways_of_saving_one_text(data):
    assert decode(data, "f").content == CONTENT


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "empty"),
        (b"\r" * 10**6, "empty"),
        (b"1\n2\x00 3", "line 2: not a text file"),
        (b"PK\x03\x04", "workbook"),
        (CONTENT.encode("utf-16")[:-1], "truncated"),
        (gzip.compress(CONTENT.encode())[:-5], "truncated"),
    ],
    ids=range(6),
)
def test_refusals(data, cause):
    with pytest.raises(InputError, match=cause):
        decode(data, "f")


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_the_size_limit_holds_before_and_after_decompression(pack):
    with pytest.raises(InputError, match="limit of 32 MiB"):
        decode(pack(b"1" * (LARGEST_INPUT + 1)), "f")


@pytest.mark.parametrize("name", ["absent", "."])
def test_what_cannot_be_opened(tmp_path, name):
    with pytest.raises(InputError, match="cannot be read"):
        read_text(tmp_path / name)
