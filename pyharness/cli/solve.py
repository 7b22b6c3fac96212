"""`sep1975 solve`: a user's own 0-1 or mixed-integer program."""

import argparse
from collections.abc import Iterator

from pyharness.cli.arguments import add_as_written, non_negative
from pyharness.cli.drawing import add_tree_argument, check_tree, write_tree
from pyharness.cli.output import Exit, print_json, tell
from pyharness.cli.searching import (
    add_search_arguments,
    exit_code,
    print_summary,
    progress_line,
    search_options,
)
from pyharness.model.numbers import Value, decimal_text
from pyharness.model.result import Result
from pyharness.reference.procedure.rules import LEAST_EVALUATION, LIFO, NEWEST
from pyharness.solver.methods import BINARY_METHODS, ENGINES, METHODS
from pyharness.solver.solving import solve

_RULES = {"least": LEAST_EVALUATION.then(NEWEST), "lifo": LIFO}
_EXAMPLES = """examples:
  sep1975 solve examples/workshop.lp
  sep1975 solve model.mps --time-limit 60 --gap 0.01 --json
  sep1975 solve examples/workshop.lp --method dakin --tree tree.html"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = _EXAMPLES
    parser.add_argument(
        "file", metavar="FILE", help="a deck, MPS, LP or OPB file; - is standard input"
    )
    parser.add_argument(
        "--method",
        choices=METHODS,
        default="auto",
        metavar="METHOD",
        help="auto (the default) chooses for you. For 0-1 problems, lagrangian is the fast exact "
        "search, and sep and balas are the 1975 programs. For any problem, land-doig, dakin, "
        "ophelie and tergny are the methods of the papers, and highs is the MIP solver of HiGHS",
    )
    parser.add_argument(
        "--engine",
        choices=ENGINES,
        help="which implementation of a 0-1 method to run (default: fortran)",
    )
    add_search_arguments(parser)
    parser.add_argument(
        "--gap",
        type=non_negative,
        default=0,
        metavar="G",
        help="stop when the bound is within this fraction of the objective; 0.01 is 1%%",
    )
    parser.add_argument(
        "--memory-limit",
        type=non_negative,
        metavar="MIB",
        help="the MiB that open nodes may fill (default: 1024); the default 0-1 search then goes "
        "on depth first, and the other methods stop",
    )
    parser.add_argument(
        "--select",
        choices=_RULES,
        help="the next node of dakin, ophelie or tergny: least takes the best bound, and lifo goes "
        "depth first (default: a mix of the two)",
    )
    add_as_written(parser)
    add_tree_argument(parser)


def execute(arguments: argparse.Namespace) -> Exit:
    check_tree(arguments)
    with progress_line() as progress:
        result = solve(
            arguments.file,
            arguments.method,
            engine=arguments.engine,
            gap=arguments.gap,
            memory_limit=arguments.memory_limit,
            select=_RULES.get(arguments.select),
            record=arguments.tree is not None,
            progress=progress,
            as_written=arguments.as_written,
            **search_options(arguments),
        )
    drawn = write_tree(arguments, result, arguments.file)
    several = arguments.all_optimal or arguments.within is not None
    if arguments.json:
        print_json(_json(result, several))
    else:
        _print_text(result, several)
    for note in (*result.notes, *_idle_options(arguments, result)):
        tell(note)
    return exit_code(result.stopped_by) if drawn else Exit.BAD_INPUT


def _idle_options(arguments: argparse.Namespace, result: Result) -> Iterator[str]:
    if arguments.memory_limit is not None:
        if result.method == "highs":
            yield "--memory-limit has no effect on HiGHS, which took this problem"
        elif (result.method, result.engine) == ("balas", "fortran"):
            yield "--memory-limit has no effect on balas, which keeps only one branch"
    if arguments.as_written and arguments.file.lower().endswith(".deck"):
        yield "--as-written has no effect on a deck, which is always read as written"


def _json(result: Result, several: bool) -> dict[str, object]:
    names = ["status", "stopped_by", "objective", "bound", "x", "nodes", "seconds"]
    names += ["method", "engine", "proved_by", "exact", "counters", "notes"]
    document = {name: getattr(result, name) for name in names}
    if several:
        document["solutions"] = [{"objective": s.objective, "x": s.x} for s in result.solutions]
    return document


def _print_text(result: Result, several: bool) -> None:
    print_summary(_json(result, several=False))
    print(f"seconds    {result.seconds:.3f} ({result.method}, {result.engine})")
    if result.proved_by is not None:
        how = "within tolerances"
        if result.method in BINARY_METHODS:
            how = "exactly" if result.exact else "within the rounding of the file's numbers"
        print(f"proved     by {result.proved_by}, {how}")
    if several:
        print(f"\n{len(result.solutions):,} solution(s); variables at 0 are left out:")
        for solution in result.solutions:
            print(f"{decimal_text(solution.objective):>9}  {', '.join(_non_zero(solution.x))}")
    elif result.x is not None:
        lines = _non_zero(result.x)
        print("", *lines, sep="\n")
        if len(lines) < len(result.x):
            print(f"({'the other' if lines else 'all'} variables are 0)")


def _non_zero(x: dict[str, Value]) -> list[str]:
    return [f"{name} = {decimal_text(value)}" for name, value in x.items() if value]
