"""The defects and errata, read from the page of the manual that is their one home."""

import re
from importlib.resources import files


def read_errata() -> dict[str, list[dict[str, str]]]:
    """The entries under `In the programs` and `In the publications`, by those last words."""
    page = (files("pyharness") / "errata.md").read_text(encoding="utf-8")
    sections = (section.split("\n### ") for section in page.split("\n## ")[1:])
    return {heading.split()[-1]: list(map(_entry, entries)) for heading, *entries in sections}


def _entry(markdown: str) -> dict[str, str]:
    plain = re.sub(r"^> |`", "", markdown.strip(), flags=re.MULTILINE)
    plain = re.sub(r"\[([^]]*)\]\([^)]*\)", r"\1", plain)  # A link keeps only its words.
    title, source, text, *example = (" ".join(part.split()) for part in plain.split("\n\n"))
    kind, _, where = source.strip("*.").partition(": ")
    entry = {"title": title, "kind": kind.lower(), "where": where, "text": text}
    return entry | ({"example": " ".join(example)} if example else {})
