"""JSON whose numbers are exact, both ways."""

import json
import math
from collections.abc import Callable, Mapping
from fractions import Fraction
from typing import Any

from pyharness.formats.text import Text
from pyharness.model.errors import InputError
from pyharness.model.numbers import decimal_text, exact, exact_text


def json_text(item: object, fraction: Callable[[Fraction], str] = decimal_text) -> str:
    """Strict JSON on one line, with exact decimals in full and null for an infinity."""
    # The json module can write a Fraction only by way of a float, which would round it.
    if type(item) is int:
        return str(item)
    if isinstance(item, list | tuple):
        return f"[{', '.join([json_text(member, fraction) for member in item])}]"
    if isinstance(item, Mapping):
        members = (f"{json.dumps(str(k))}: {json_text(v, fraction)}" for k, v in item.items())
        return f"{{{', '.join(members)}}}"
    if isinstance(item, Fraction):
        return fraction(item)
    if isinstance(item, float) and not math.isfinite(item):
        return "null"
    return json.dumps(item)


def exact_json(fraction: Fraction) -> str:
    """A third, which a `Deck` can hold and a decimal cannot, becomes the string "1/3"."""
    text = exact_text(fraction)
    return f'"{text}"' if "/" in text else text


def is_json(text: Text) -> bool:
    """Whether a text is meant as JSON rather than as a listing."""
    return text.content.lstrip().startswith(("{", "["))


def parse_json(text: Text, decimal: Callable[[str], object] = exact) -> Any:
    """The value of a text, with each number that has a point or an exponent read by `decimal`."""
    try:
        return json.loads(text.content, parse_float=decimal)
    except json.JSONDecodeError as error:
        cause = f"damaged JSON ({error.msg}: column {error.colno})"
        raise InputError(cause, text.source, error.lineno) from None
    except (ValueError, RecursionError) as error:
        raise InputError(f"damaged JSON ({error})", text.source) from None
