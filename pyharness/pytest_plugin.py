"""Gives pytest the switch that makes the assertions of `pyharness.testing` record.

pytest loads this in every session where sep1975 is installed, so it imports next to nothing.
"""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import pytest

SWITCH = "--sep1975-update"


@dataclass(slots=True)
class Recording:
    """Whether this session records, and what the present test has changed."""

    on: bool = False
    changes: list[str] = field(default_factory=list)


recording = Recording()


def pytest_addoption(parser: pytest.Parser) -> None:
    parser.getgroup("sep1975").addoption(
        SWITCH, action="store_true", help="record runs and listings instead of checking them"
    )


def pytest_configure(config: pytest.Config) -> None:
    before, recording.on = recording.on, config.getoption(SWITCH)
    config.add_cleanup(lambda: setattr(recording, "on", before))


def pytest_runtest_teardown(item: pytest.Item) -> None:
    # A test's properties reach the summary from the workers of pytest-xdist too.
    item.user_properties += [(SWITCH, change) for change in recording.changes]
    recording.changes.clear()


def pytest_terminal_summary(terminalreporter: pytest.TerminalReporter) -> None:
    if not recording.on:
        return
    reports = (report for group in terminalreporter.stats.values() for report in group)
    last = (report for report in reports if getattr(report, "when", None) == "teardown")
    changes = [text for report in last for name, text in report.user_properties if name == SWITCH]
    terminalreporter.section("sep1975 records")
    for change in changes or ["Nothing has changed."]:
        terminalreporter.line(change)
