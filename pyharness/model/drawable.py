"""What a notebook draws. It imports next to nothing, since `import pyharness` loads it."""

from collections.abc import Callable


class Drawable:
    """A trace, or a result with a `trace`, which a notebook draws."""

    __slots__ = ()

    _draw: Callable[["Drawable", str], str | None]
    """To `svg` or `html`. The package's `__init__` supplies it, so that the data knows no view."""

    def _repr_svg_(self) -> str | None:
        return Drawable._draw(self, "svg")

    def _repr_html_(self) -> str | None:
        return Drawable._draw(self, "html")
