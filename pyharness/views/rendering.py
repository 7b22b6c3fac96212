"""The templates, which escape all that they are given."""

from functools import cache
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from pyharness.views import labels, looks


def render(template: str, **values: object) -> str:
    """Fill in `templates/TEMPLATE.jinja`."""
    return labels.printable(_environment().get_template(f"{template}.jinja").render(values))


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=FileSystemLoader(Path(__file__).with_name("templates")),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.globals["looks"] = looks
    environment.globals["program_names"] = labels.PROGRAM_NAMES
    environment.filters.update(counted=labels.counted, value=labels.value_text)
    return environment
