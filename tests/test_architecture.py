import ast
from pathlib import Path

import pytest

PACKAGE = Path(__file__).parents[1] / "pyharness"
LAYERS = ["model", "formats", "relaxation", "native", "reference", "printer", "solver"]
LAYERS += ["verify", "views", "cli"]


def imported_layers(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom) and node.module.startswith("pyharness."):
            yield node.module.split(".")[1]


@pytest.mark.parametrize("layer", LAYERS)
def test_a_folder_imports_only_from_those_before_it(layer):
    allowed = set(LAYERS[: LAYERS.index(layer) + 1])
    if layer == "reference":
        allowed.remove("native")  # or cross-validation would prove nothing
    for path in (PACKAGE / layer).rglob("*.py"):
        drawing = {"views"} if path == PACKAGE / "model" / "trace.py" else set()
        assert set(imported_layers(path)) <= allowed | drawing, path
