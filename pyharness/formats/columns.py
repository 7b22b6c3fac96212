"""A table as plain text."""

from collections.abc import Sequence


def table_text(header: Sequence[str], rows: Sequence[Sequence[object]]) -> str:
    """Aligned columns: numbers to the right, the rest to the left."""
    columns = list(zip(header, *rows, strict=True))
    widths = [max(len(str(cell)) for cell in column) for column in columns]
    numeric = [any(isinstance(cell, int | float) for cell in column) for column in columns]

    def aligned(line: Sequence[object]) -> str:
        cells = zip(map(str, line), widths, numeric, strict=True)
        return "  ".join(c.rjust(w) if right else c.ljust(w) for c, w, right in cells).rstrip()

    return "\n".join(map(aligned, (header, *rows)))
