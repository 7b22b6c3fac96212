"""Gives pytest the switch that makes the assertions of `pyharness.testing` record.

pytest loads this in every session where sep1975 is installed, so it imports next to nothing. It
is installed beside the package, since a project may have a `pyharness` module of its own.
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


def pytest_addoption(parser: pytest.Parser, pluginmanager: pytest.PytestPluginManager) -> None:
    # pytest marks every package that is installed with a plugin for assertion rewriting, and has
    # no public way to opt out. Ours would only load more slowly for it.
    getattr(pluginmanager.rewrite_hook, "_must_rewrite", set()).discard("pyharness")
    parser.getgroup("sep1975").addoption(
        SWITCH, action="store_true", help="record runs and listings instead of checking them"
    )


def pytest_configure(config: pytest.Config) -> None:
    before, recording.on = recording.on, config.getoption(SWITCH)
    config.add_cleanup(lambda: setattr(recording, "on", before))


def pytest_runtest_logreport(report: pytest.TestReport) -> None:
    # This report is made after the fixtures are torn down, and its properties reach the summary
    # from the workers of pytest-xdist too.
    if report.when == "teardown":
        report.user_properties += [(SWITCH, change) for change in recording.changes]
        recording.changes.clear()


# As `pytest.hookimpl(tryfirst=True)`, so that it runs before pytest-xdist sends the report on.
# `pyharness.testing` imports this module, and must work where pytest is not installed.
vars(pytest_runtest_logreport)["pytest_impl"] = {"tryfirst": True}


def pytest_terminal_summary(terminalreporter: pytest.TerminalReporter) -> None:
    if not recording.on:
        return
    reports = (report for group in terminalreporter.stats.values() for report in group)
    last = (report for report in reports if getattr(report, "when", None) == "teardown")
    changes = [text for report in last for name, text in report.user_properties if name == SWITCH]
    terminalreporter.section("sep1975 records")
    for change in changes or ["Nothing has changed."]:
        terminalreporter.line(change)
