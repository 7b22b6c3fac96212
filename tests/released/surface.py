"""The public surface as one fact a line, so that a release's facts must stay among today's.

To record a release: python tests/released/surface.py > tests/released/COMMIT/surface.txt
"""

import argparse
import contextlib
import dataclasses
import enum
import inspect
import io
import json
import shlex
import shutil
import sys
import tempfile
from importlib import import_module
from pathlib import Path
from unittest import mock

import pyharness
from pyharness.cli import main

MODULES = ("pyharness", "pyharness.search", "pyharness.testing")
COMMANDS = ("reproduce", "run", "check", "solve", "chain", "crosscheck", "claims")
COMMANDS += ("copy-golden", "copy-examples")
STORED = Path(__file__).parent / "b4c1200"
DECK, GRAPH = str(STORED / "thesis.deck"), str(STORED / "roy-6b.csv")


def surface():
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        return sorted({*names(), *returned(), *flags(), *json_fields()})


def names():
    for module in map(import_module, MODULES):
        for name in module.__all__:
            yield from described(f"{module.__name__}.{name}", getattr(module, name))


def described(name, item):
    yield name
    if inspect.isclass(item):
        yield from (f"{name} is a {base.__name__}" for base in item.__mro__ if is_builtin(base))
        for member in members(item):
            yield from described(f"{name}.{member}", getattr(item, member, None))
    if inspect.isfunction(item) or (inspect.isclass(item) and item is not pyharness.Run):
        with contextlib.suppress(ValueError):
            yield from parameters(name, inspect.signature(item))


def is_builtin(kind):
    return kind.__module__ == "builtins" and kind is not object


def members(kind):
    fields = [f.name for f in dataclasses.fields(kind)] if dataclasses.is_dataclass(kind) else []
    own = (name for base in kind.__mro__ if not is_builtin(base) for name in vars(base))
    return {name for name in (*own, *fields) if not name.startswith("_")}


def parameters(name, signature):
    required = [p.name for p in signature.parameters.values() if p.default is p.empty]
    yield f"{name} requires ({', '.join(required)})"
    for place, p in enumerate(signature.parameters.values()):
        yield f"{name} takes {p.name}"
        if p.kind is not p.KEYWORD_ONLY:
            yield f"{name} takes {p.name} at place {place}"
        if isinstance(p.default, int | float | str | tuple | None):
            yield f"{name} takes {p.name} = {p.default!r}"


def returned():
    """The attributes of what the functions hand back, whose classes need not be exported."""
    heard = []
    with mock.patch("pyharness.model.watch._REPORT_SECONDS", 0):
        pyharness.solve(DECK, "sep", engine="python", progress=heard.append)
    run, solved = pyharness.run("sep", DECK), pyharness.solve(DECK, record=True, node_limit=1)
    reproduction = pyharness.reproduce()
    wrong = pyharness.crosscheck(
        [DECK], against=lambda _: pyharness.run("sep", DECK), program="balas", corrected=True
    )
    found = {
        "progress": heard[0],
        "run().status": run.status,
        "run().rows[]": run.rows[0],
        "run().trace": run.trace,
        "run().trace.nodes[]": run.trace.nodes[0],
        "run().trace.nodes[].fate": run.trace.nodes[0].fate,
        "solve().status": solved.status,
        "solve().stopped_by": pyharness.solve(DECK, "sep", node_limit=1).stopped_by,
        "solve().solutions[]": pyharness.solve(DECK).solutions[0],
        "reproduce()": reproduction,
        "reproduce().runs[]": reproduction.runs[0],
        "reproduce().runs[].cells[]": reproduction.runs[0].cells[0],
        "reproduce().runs[].cells[].verdict": reproduction.runs[0].cells[0].verdict,
        "reproduce().readings[]": reproduction.readings[0],
        "crosscheck()": wrong,
        "crosscheck().disagreement": wrong.disagreement,
        "crosscheck().disagreement.difference": wrong.disagreement.difference,
    }
    for name, item in found.items():
        if isinstance(item, enum.Enum):
            yield from (f"{name} may be {member.name} = {member}" for member in type(item))
        else:
            yield from (f"{name}.{member}" for member in members(type(item)))
    yield from (f"milp().{key}" for key in pyharness.milp([1], integrality=1, bounds=(0, 1)))


def flags():
    for command in COMMANDS:
        actions = parser_of(command)._actions
        required = [action.dest for action in actions if action.required]
        yield f"sep1975 {command} requires {len(required)} argument(s)"
        for action in actions:
            for flag in action.option_strings or [action.dest]:
                yield f"sep1975 {command} {flag}: nargs {action.nargs}, default {action.default}"
                yield from (f"sep1975 {command} {flag} {choice}" for choice in action.choices or ())


def parser_of(command):
    with (
        mock.patch.object(argparse.ArgumentParser, "print_help", autospec=True) as helped,
        contextlib.suppress(SystemExit),
    ):
        main([command, "--help"])
    return helped.call_args.args[0]


def json_fields():
    Path("decks").mkdir()
    shutil.copy(DECK, "decks")
    Path("wrong.py").write_text(
        'print(\'{"status": "infeasible", "objective": null, "x": null, "rows": []}\')'
    )
    wrong = [
        "--against",
        f"{shlex.quote(sys.executable)} wrong.py",
        "--program",
        "sep",
        "--corrected",
    ]
    commands = {
        "reproduce": ["reproduce"],
        "run sep": ["run", "sep", DECK],
        "run balas": ["run", "balas", DECK],
        "run --check": ["run", "balas", DECK, "--check", str(STORED / "sep.lst")],
        "run on bad input": ["run", "sep", "missing.deck"],
        "check --update": ["check", "decks", "--update"],
        "check": ["check", "decks"],
        "check that fails": ["check", "decks", "--corrected"],
        "copy-golden": ["copy-golden"],
        "reproduce --readings": ["reproduce", "--readings"],
        "solve": ["solve", DECK, "--all-optimal"],
        **{f"solve by {m}": ["solve", DECK, "--method", m] for m in ("dakin", "tergny")},
        "chain": ["chain", GRAPH],
        "crosscheck": ["crosscheck", DECK],
        "crosscheck --against": ["crosscheck", DECK, *wrong],
        "claims": ["claims", "--count", "5"],
    }
    for name, arguments in commands.items():
        with contextlib.redirect_stdout(io.StringIO()) as printed:
            code = main([*arguments, "--json"])
        yield f"JSON of {name}: exit code {code}"
        yield from (f"JSON of {name}: {path}" for path in paths(json.loads(printed.getvalue())))


def paths(value, path=""):
    if isinstance(value, dict):
        for key, member in value.items():
            yield f"{path}.{key}"
            yield from paths(member, f"{path}.{key}")
    elif isinstance(value, list):
        for member in value:
            yield from paths(member, f"{path}[]")
    elif value is not None:
        yield f"{path} is {'a number' if type(value) in (int, float) else type(value).__name__}"


if __name__ == "__main__":
    print(*surface(), sep="\n")
