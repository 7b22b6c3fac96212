"""Gives pytest the switch that makes the assertions of `pyharness.testing` record.

pytest loads this in every session where sep1975 is installed, so it imports next to nothing. It
is installed beside the package, since a project may have a `pyharness` module of its own.

PYTEST_DONT_REWRITE: this word keeps pytest from warning when `pyharness.testing` has imported this
module before it.
"""

from __future__ import annotations

from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import pytest

SWITCH = "--sep1975-update"
_CHANGE, _NOTE, _LEDGER = SWITCH, "sep1975-note", "sep1975-ledger"
_COMPARISON = "sep1975-comparison"
_REPORT_MODULES = ("pyharness.verify.crosscheck.report", "pyharness.verify.golden.reproduction")


@dataclass
class Recording:
    """What the assertions know of the pytest session, and what they have to report."""

    on: bool = False
    ledger: Path | None = None
    """A temporary folder that all the workers of a recording session share."""
    test: pytest.Item | None = None
    """The test that is running."""
    changes: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    comparisons: list[str] = field(default_factory=list)
    """What each passing cross-validation has compared, which may have been detected."""


recording = Recording()


def pytest_addoption(parser: pytest.Parser, pluginmanager: pytest.PytestPluginManager) -> None:
    # pytest marks every package that is installed with a plugin for assertion rewriting, and has
    # no public way to opt out. Ours would only load more slowly for it.
    getattr(pluginmanager.rewrite_hook, "_must_rewrite", set()).discard("pyharness")
    parser.getgroup("sep1975").addoption(
        SWITCH, action="store_true", help="record runs and listings instead of checking them"
    )


def pytest_configure(config: pytest.Config) -> None:
    # A test may run a session of its own in this process.
    outer = dict(vars(recording))
    config.add_cleanup(lambda: vars(recording).update(outer))
    on = config.getoption(SWITCH)
    vars(recording).update(vars(Recording(on, _ledger_folder(config) if on else None)))
    if on and hasattr(config.hook, "pytest_configure_node"):
        config.pluginmanager.register(_Xdist())


def _ledger_folder(config: pytest.Config) -> Path:
    if shared := getattr(config, "workerinput", {}).get(_LEDGER):
        return Path(shared)
    from tempfile import TemporaryDirectory

    folder = TemporaryDirectory(prefix="sep1975-", ignore_cleanup_errors=True)
    config.add_cleanup(folder.cleanup)
    return Path(folder.name)


class _Xdist:
    """pytest refuses this hook unless pytest-xdist is there to call it."""

    def pytest_configure_node(self, node: Any) -> None:
        node.workerinput[_LEDGER] = str(recording.ledger)


def pytest_runtest_setup(item: pytest.Item) -> None:
    recording.test = item


def pytest_runtest_makereport(item: pytest.Item, call: pytest.CallInfo[None]) -> None:
    """pytest calls this just before it makes its own report from the item."""
    if call.excinfo is not None and call.excinfo.errisinstance(AssertionError):
        # pytest cuts an object in an assertion to 240 characters, which would lose the deck.
        for value in {id(v): v for v in call.excinfo.traceback[-1].locals.values()}.values():
            if type(value).__module__ in _REPORT_MODULES and not getattr(value, "ok", True):
                item.add_report_section(call.when, "sep1975", str(value))
    # By now the fixtures are torn down. Properties reach the summary from xdist's workers too.
    if call.when == "teardown":
        item.user_properties += [(_CHANGE, change) for change in recording.changes]
        item.user_properties += [(_NOTE, note) for note in recording.notes]
        item.user_properties += [(_COMPARISON, text) for text in recording.comparisons]
        vars(recording).update(vars(Recording(recording.on, recording.ledger)))


def pytest_terminal_summary(terminalreporter: pytest.TerminalReporter) -> None:
    reports = (report for group in terminalreporter.stats.values() for report in group)
    last = (report for report in reports if getattr(report, "when", None) == "teardown")
    properties = [pair for report in last for pair in report.user_properties]
    lines = sorted({text for name, text in properties if name == _NOTE})
    if recording.on:
        lines += [text for name, text in properties if name == _CHANGE] or ["Nothing has changed."]
    comparisons = sorted({text for name, text in properties if name == _COMPARISON})
    for title, texts in (("sep1975 records", lines), ("sep1975 crosscheck", comparisons)):
        if texts:
            terminalreporter.section(title)
            terminalreporter.line("\n".join(texts))
