"""The three rules of `check`, under random edits, deletions, renames and updates.

The model knows only what the user did and what the manual promises. It shares no code with
`verify/suite`, which it drives through the command.
"""

import io
import json
import shutil
import tempfile
from contextlib import redirect_stdout
from functools import cache
from itertools import count
from pathlib import Path
from typing import NamedTuple

from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, rule

import pyharness
from pyharness.cli import main

PROGRAMS = ("sep", "balas")
# The first two print the same listing, and the third has a negative cost.
COSTS = st.sampled_from([(1010, 1020), (1019, 1020), (-1, 2)])
NAMES = ["a.deck", "b.deck", "sub/a.deck"]
PROGRAM = st.sampled_from(PROGRAMS)
CHOICE = st.integers(0, 11)
DEFAULTS = {"corrected": False, "table_size": 150}
OPTIONS = {
    (): {},
    ("--corrected", "--table-size", "7"): {"corrected": True, "table_size": 7},
    ("--no-corrected",): {"corrected": False},
}
OPTION = st.sampled_from(list(OPTIONS))
NARROWED = st.sampled_from([None, *PROGRAMS])
UPDATE = st.tuples(NARROWED, OPTION, st.none() | CHOICE)


class Promise(NamedTuple):
    """A run that was recorded, and has not been removed on purpose."""

    costs: tuple
    corrected: bool
    table_size: int


@cache
def listing_of(program, costs, corrected, table_size):
    deck = pyharness.Deck(costs, [[1, 1]], [1])
    return pyharness.run(program, deck, corrected=corrected, table_size=table_size).listing


def action(**strategies):
    """A rule for something that the user does, and often follows with an update."""

    def decorate(act):
        def step(self, *arguments, then, **keywords):
            act(self, *arguments, **keywords)
            if then:
                self.update(*then)

        step.__name__ = act.__name__
        return rule(**strategies, then=st.sampled_from([(None, (), None), None]) | UPDATE)(step)

    return decorate


class Folder(RuleBasedStateMachine):
    def __init__(self):
        super().__init__()
        self.root = Path(tempfile.mkdtemp())
        (self.root / "sub").mkdir()
        self.decks = {}  # path: costs, or None if it cannot be read
        self.promises = {}  # (path of the deck, program): Promise
        self.damaged = set()  # records that the user has made unreadable
        self.users_files = {}  # path: bytes
        self.users_remarks = set()  # what the user wrote into records
        self.serial, self.last_checked = count(), None

    def teardown(self):
        shutil.rmtree(self.root)

    def files(self):
        return {path: path.read_bytes() for path in sorted(self.root.rglob("*")) if path.is_file()}

    def pick(self, choice, ending=""):
        paths = [path for path in self.files() if path.name.endswith(ending)]
        return paths[choice % len(paths)] if paths else None

    def write(self, path, text):
        path.write_text(text)
        self.users_files[path] = path.read_bytes()

    def command(self, *options, path=None):
        with redirect_stdout(io.StringIO()) as out:
            code = main(["check", str(path or self.root), "--json", *options])
        assert code in (0, 1)
        return code == 0, json.loads(out.getvalue())["runs"]

    # What the user does

    @initialize(costs=COSTS, program=NARROWED, options=OPTION, typed=st.booleans())
    def start(self, costs, program, options, typed):
        self.write_deck("a.deck", costs, then=None)
        if typed:
            self.type_a_listing(0, "balas", slip=False, then=None)
        self.update(program, options, None)

    @action(name=st.sampled_from(NAMES), costs=COSTS)
    def write_deck(self, name, costs):
        self.write(self.root / name, f"2\n{costs[0]} {costs[1]}\n1\n1 1 1\n")
        self.decks[self.root / name] = costs

    @action(choice=CHOICE)
    def spoil_deck(self, choice):
        if deck := self.pick(choice, ".deck"):
            self.write(deck, "to be written\n")
            self.decks[deck] = None

    @action(choice=CHOICE, shift=st.integers(1, 2), edit=st.none() | COSTS)
    def rename_deck(self, choice, shift, edit):
        if old := self.pick(choice, ".deck"):
            name = NAMES[NAMES.index(old.relative_to(self.root).as_posix()) - shift]
            new = self.root / name
            old.replace(new)
            self.decks[new] = self.decks.pop(old)
            self.users_files[new] = self.users_files.pop(old)
            if edit:
                self.write_deck(name, edit, then=None)

    @action(choice=CHOICE)
    def delete_a_file(self, choice):
        if path := self.pick(choice):
            self.delete(path)

    @action(choice=CHOICE, program=PROGRAM)
    def delete_both_files_of_a_run(self, choice, program):
        if deck := self.pick(choice, ".deck"):
            self.delete(record(deck, program))
            self.delete(listing(deck, program))

    def delete(self, path):
        lost = path.read_text() if path.exists() else ""
        self.users_remarks = {text for text in self.users_remarks if text not in lost}
        path.unlink(missing_ok=True)
        self.damaged.discard(path)
        self.users_files.pop(path, None)
        self.decks.pop(path, None)

    @action(choice=CHOICE, program=PROGRAM, slip=st.booleans())
    def type_a_listing(self, choice, program, slip):
        if (deck := self.pick(choice, ".deck")) and self.decks[deck]:
            text = listing_of(program, self.decks[deck], **DEFAULTS).replace("   ", " ")
            self.write(listing(deck, program), text.replace("1", "7", 1) if slip else text)

    @action(choice=CHOICE)
    def annotate_a_listing(self, choice):
        if path := self.pick(choice, ".lst"):
            self.write(path, f"{path.read_text()}see page {next(self.serial)}\n")

    @action(choice=CHOICE, as_a_field=st.booleans())
    def annotate_a_record(self, choice, as_a_field):
        if path := self.pick(choice, ".json"):
            remark = f"<remark {next(self.serial)}>"
            if as_a_field:
                path.write_text(path.read_text().replace("{", f'{{"{remark}": 1,', 1))
            else:
                path.write_text(path.read_text() + remark)
                self.damaged.add(path)
            self.users_remarks.add(remark)

    @action(choice=CHOICE)
    def cut_a_record_short(self, choice):
        if (path := self.pick(choice, ".json")) and "<remark" not in path.read_text():
            path.write_text(path.read_text()[:200])
            self.damaged.add(path)

    @rule()
    def check_out_on_windows(self):
        passed, _ = self.command()
        for path, content in self.files().items():
            path.write_bytes(content.replace(b"\r\n", b"\n").replace(b"\n", b"\r\n"))
        self.users_files = {path: path.read_bytes() for path in self.users_files}
        assert self.command()[0] == passed

    @rule()
    def clear_the_way_and_update(self):
        """An update must succeed unless something of the user's stands in its way."""
        for path in self.files():
            unvouched = path.suffix == ".lst" and not self.is_whole(path.with_suffix(".json"))
            typed = path.suffix == ".lst" and path in self.users_files
            if unvouched or typed or self.decks.get(path, ()) is None:
                self.delete(path)
        assert self.update(None, (), None) == bool(self.decks)

    def is_whole(self, path):
        return path.exists() and path not in self.damaged

    # What an update does to the promises

    @rule(how=UPDATE)
    def just_update(self, how):
        self.update(*how)

    def update(self, program, options, one_deck):
        path = None if one_deck is None else self.pick(one_deck, ".deck")
        before = self.files()
        narrowed = ("--program", program) if program else ()
        passed, lines = self.command("--update", *narrowed, *options, path=path)
        has_record = {run for run in self.promises if record(*run) in before}
        for line in lines:
            run = (Path(line["deck"]), line["program"])
            if line["result"] == "removed":
                self.follow_removal(run, line["summary"], before, has_record)
            elif line["result"] != "failed":
                self.follow_recording(run, OPTIONS[options], run in has_record)
                other = (run[0], "balas" if run[1] == "sep" else "sep")
                if program and not {record(*other), listing(*other)} & before.keys():
                    self.promises.pop(other, None)  # the documented way to drop a program
        after = self.files()
        changed = {path for path in before | after if before.get(path) != after.get(path)}
        told = " ".join(f"{line['summary']} {line['files']}" for line in lines)
        assert all(str(path) in told or self.was_moved(path, told) for path in changed)
        assert not passed or self.command(*narrowed, path=path)[0]
        return passed

    def was_moved(self, path, told):
        return path.suffix == ".json" and f"is now {path.with_suffix('').with_suffix('')}" in told

    def follow_recording(self, run, given, had_record):
        kept = self.promises[run]._asdict() if had_record else DEFAULTS
        self.promises[run] = promise = Promise(**kept | given | {"costs": self.decks[run[0]]})
        self.damaged.discard(record(*run))
        stored = json.loads(record(*run).read_text())
        assert promise == (tuple(stored["input"]["costs"]), *map(stored["settings"].get, DEFAULTS))

    def follow_removal(self, run, summary, before, has_record):
        old, program = run
        assert old not in self.decks
        siblings = [(old, p) for p in PROGRAMS if record(old, p) in before]
        promise = self.promises.pop(run)
        if "is now " in summary:
            new = (Path(summary.split("is now ")[1].split(";")[0]), program)
            recorded = [before[record(*sibling)].decode() for sibling in siblings]
            assert any(f'"costs": {list(self.decks[new[0]])}' in text for text in recorded)
            assert record(*new) not in before
            self.promises[new] = promise
            has_record.add(new)
            if record(*run) in self.damaged:
                self.damaged.add(record(*new))
        else:
            assert ("corrected" in summary, "table of 7" in summary) == (
                promise.corrected,
                promise.table_size == 7,
            )
            # With no rival for it, a new deck with the same input should have had this record.
            unrecorded = [
                d for d in self.decks if not any(record(d, p) in before for p in PROGRAMS)
            ]
            gone = {d for d, p in has_record if d not in self.decks}
            if gone == {old} and record(*run) not in self.damaged:
                assert promise.costs not in [self.decks[deck] for deck in unrecorded]
        self.damaged.discard(record(*run))

    # The rules

    @invariant()
    def nothing_that_the_user_wrote_is_lost(self):
        files = self.files()
        assert {path: files.get(path) for path in self.users_files} == self.users_files
        everything = b"".join(files.values()).decode()
        assert [remark for remark in self.users_remarks if remark not in everything] == []

    @invariant()
    def a_pass_means_that_all_matches_and_leaves_nothing_to_update(self):
        # Deleting a deck together with its record is deliberate, and leaves no trace.
        self.promises = {
            run: promise
            for run, promise in self.promises.items()
            if run[0] in self.decks or record(*run).exists()
        }
        if (before := self.files()) == self.last_checked:
            return
        self.last_checked = before
        if self.command()[0]:
            assert {deck for deck, _ in self.promises} == self.decks.keys() != set()
            for (deck, program), promise in self.promises.items():
                assert self.decks[deck] == promise.costs
                assert self.is_whole(record(deck, program))
                saved = listing(deck, program).read_text()
                assert saved.split() == listing_of(program, *promise).split()
                assert not self.passes_without(record(deck, program), listing(deck, program))
            assert self.command("--update")[0]
        assert self.files() == before

    def passes_without(self, *paths):
        hidden = [path.rename(path.with_name(f".{path.name}")) for path in paths]
        passed, _ = self.command()
        for path, name in zip(hidden, paths, strict=True):
            path.rename(name)
        return passed


def record(deck, program):
    return Path(f"{deck}.{program}.json")


def listing(deck, program):
    return Path(f"{deck}.{program}.lst")


TestFolder = Folder.TestCase
TestFolder.settings = settings(max_examples=50, stateful_step_count=10)
