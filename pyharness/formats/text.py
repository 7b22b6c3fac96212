"""The one place that turns a user's file into text."""

import codecs
import gzip
import io
import os
import re
import sys
import unicodedata
import warnings
import zlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import reduce
from importlib.resources import files
from itertools import chain, filterfalse
from operator import truediv
from pathlib import Path
from typing import Any, TypeAlias

from pyharness.model.errors import InputError, InputWarning

FilePath: TypeAlias = str | os.PathLike[str]

LARGEST_INPUT = 32 * 2**20
"""Bytes that an input may hold, before and after decompression."""

_LONGEST_EXCERPT = 60
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_OTHER_FORMATS = {
    b"PK\x03\x04": "a workbook or a zip archive: save it as CSV, or unpack it",
    b"\xd0\xcf\x11\xe0": "a workbook or a document: save it as CSV or as plain text",
    b"\xfd7zXZ": "compressed with xz: unpack it, or use gzip",
    b"BZh9": "compressed with bzip2: unpack it, or use gzip",
}
_LINE_END = re.compile("\r{1,2}\n|[\r\x85\u2028\u2029]")
_BLOCK = re.compile(r"(?s:.{1,65536})(?:(?<=\n)|.*\n?)")
_INVISIBLE = re.compile("[\u200b\u2060\ufeff]")
_STRAY_BYTES = {
    0xDC00 + byte: bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(128, 256)
}
_CONTROL = re.compile("[\x00-\x08\x0e-\x1f]")
_PLAIN = str.maketrans(
    dict.fromkeys("\u2212\u2010\u2011\u2012\u2013\u2014\ufe63", "-")
    | dict.fromkeys("\u00a0\u2007\u2009\u202f\u3000", " ")
    | {chr(code + 0xFEE0): chr(code) for code in range(ord("!"), ord("~") + 1)}  # full width
)


@dataclass(frozen=True, slots=True)
class Text:
    """A decoded file. Every line ends in a line feed alone."""

    source: str
    """The name that error messages give it."""
    content: str
    is_guessed: bool = False
    """Whether some bytes were not Unicode, and were read as Windows-1252."""
    pace: Callable[[Iterable[Any]], Iterator[Any]] = iter
    """A long loop of a reader goes through this, so that a time limit can end it."""

    @property
    def lines(self) -> list[str]:
        """The lines without their ends; a form feed does not start one."""
        return self.content.removesuffix("\n").split("\n")

    def each_line(self) -> Iterator[str]:
        """The same lines, of which only a few are in memory at a time."""
        return chain.from_iterable(
            block[0].removesuffix("\n").split("\n") for block in _BLOCK.finditer(self.content)
        )

    def line_at(self, position: int) -> int:
        """The number of the line that holds a character."""
        return self.content.count("\n", 0, position) + 1

    def at(self, line: int | None) -> "_Place":
        """A context in which an `InputError` that names no place is given this one."""
        return _Place(self.source, line)

    def warn(self, warning: str, line: int) -> None:
        """Say that a line was read in a way that its author may not have meant."""
        warnings.warn(str(InputError(warning, self.source, line)), InputWarning, stacklevel=2)

    def warn_of_guessed_names(self, names: Iterable[str]) -> None:
        """Point out the first name that another code page would spell otherwise."""
        if self.is_guessed and (name := next(filterfalse(str.isascii, names), None)):
            self.warn(
                f"the encoding is not UTF-8, so the code page Windows-1252 was guessed: "
                f"if the name {quoted(name)} is garbled, save the file as UTF-8",
                self.line_at(max(self.content.find(name), 0)),
            )


@dataclass(slots=True)
class _Place:
    source: str
    line: int | None

    def __enter__(self) -> None:
        pass

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> None:
        if isinstance(error, InputError) and error.source is None:
            raise InputError(error.cause, self.source, error.line or self.line) from None


def read_text(path: FilePath) -> Text:
    """Read a file, or standard input for `-`, whatever its encoding, line ends or compression."""
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"expected the path of a file, not {type(path).__name__}")
    source = "standard input" if path == "-" else os.fspath(path)
    if path == "-" and sys.stdin is None:
        raise InputError("cannot be read: it is closed", source)
    try:
        if path == "-":
            data = sys.stdin.buffer.read(LARGEST_INPUT + 1)
        else:
            with Path(path).open("rb") as file:
                data = file.read(LARGEST_INPUT + 1)
    except OSError as error:
        hint = _hint_to_copy(Path(path)) if isinstance(error, FileNotFoundError) else ""
        raise InputError(f"cannot be read: {error.strerror}{hint}", source) from None
    return decode(data, source)


def _hint_to_copy(path: Path) -> str:
    """The manual names files that only a checkout has at hand."""
    folder = path.parts[0] if path.parts else ""
    if folder in ("golden", "examples"):
        with suppress(OSError, KeyError):  # The second is what an editable install raises.
            if reduce(truediv, path.parts, files("pyharness")).is_file():
                return f"; `sep1975 copy-{folder}` copies the shipped file here"
    return ""


def decode(data: bytes, source: str) -> Text:
    """Decode the bytes of a file; refuse an empty, binary or oversized one."""
    if len(data) <= LARGEST_INPUT and data.startswith(b"\x1f\x8b"):
        data = _gunzip(data, source)
    if len(data) > LARGEST_INPUT:
        raise InputError(f"larger than the limit of {LARGEST_INPUT // 2**20} MiB", source)
    for mark, kind in _OTHER_FORMATS.items():
        if data.startswith(mark):
            raise InputError(f"not a text file, but {kind}", source)
    content, is_guessed = _characters(data, source)
    if "\r" in content or not content.isascii():
        # Names that look the same must be the same.
        content = unicodedata.normalize("NFC", _INVISIBLE.sub("", _LINE_END.sub("\n", content)))
    content = content.rstrip("\x1a\x00")  # DOS editors end a file with Ctrl-Z.
    if control := _CONTROL.search(content):
        line = content.count("\n", 0, control.start()) + 1
        cause = f"not a text file (it holds the control character {ord(control[0]):#04x})"
        raise InputError(cause, source, line)
    if not content or content.isspace():
        raise InputError("the file is empty", source, 1)
    return Text(source, content, is_guessed)


def plain_typography(text: str) -> str:
    """Replace a word processor's minus signs, spaces and full-width forms by those of ASCII."""
    return text if text.isascii() else text.translate(_PLAIN)


def quoted(excerpt: str) -> str:
    """A piece of a file as a message shows it: trimmed, cut short if long, and in quotes."""
    excerpt = excerpt.strip()
    return repr(excerpt if len(excerpt) <= _LONGEST_EXCERPT else f"{excerpt[:_LONGEST_EXCERPT]}...")


def _gunzip(data: bytes, source: str) -> bytes:
    try:
        with gzip.GzipFile(fileobj=io.BytesIO(data)) as file:
            return file.read(LARGEST_INPUT + 1)
    except (OSError, EOFError, zlib.error) as error:
        raise InputError(f"truncated or damaged gzip data ({error})", source) from None


def _characters(data: bytes, source: str) -> tuple[str, bool]:
    """The text, and whether its code page is a guess."""
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), _unmarked(data))
    try:
        return data.decode(encoding or "utf-8"), False
    except UnicodeDecodeError as error:
        if encoding:
            cause = f"truncated or damaged {encoding} text at byte {error.start}"
            raise InputError(cause, source) from None
    # Digits and signs are the same in every legacy code page; only names can differ. Going byte by
    # byte keeps one name the same throughout a file that mixes UTF-8 with Windows-1252.
    return data.decode("utf-8", "surrogateescape").translate(_STRAY_BYTES), True


def _unmarked(data: bytes) -> str | None:
    """UTF-16 without a byte-order mark shows as a zero in most of the odd or the even bytes."""
    even, odd = data[0:512:2], data[1:512:2]
    if 2 * odd.count(0) > len(odd) and not 2 * even.count(0) > len(even):
        return "utf-16-le"
    if 2 * even.count(0) > len(even) and not 2 * odd.count(0) > len(odd):
        return "utf-16-be"
    return None
