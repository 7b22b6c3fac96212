import ast
import re
import subprocess
import sys
from graphlib import TopologicalSorter
from importlib import import_module
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
LAYERS = ["model", "formats", "children", "relaxation", "native", "reference", "thesis", "solver"]
LAYERS += ["verify", "views", "cli"]


def imported(path):
    """Late imports too. A name in `from a import b` may be a module."""
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom):
            yield node.module
            yield from (f"{node.module}.{alias.name}" for alias in node.names)
        elif isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)


IMPORTS = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): {
        name for name in imported(path) if name.split(".")[0] == "pyharness"
    }
    for path in (ROOT / "pyharness").rglob("*.py")
}


@pytest.mark.parametrize("layer", LAYERS)
def test_a_folder_imports_only_from_those_before_it(layer):
    allowed = set(LAYERS[: LAYERS.index(layer) + 1])
    if layer == "reference":
        allowed.remove("native")  # or cross-validation would prove nothing
    modules = [module for module in IMPORTS if module.startswith(f"pyharness.{layer}.")]
    assert modules
    for module in modules:
        assert {f"{name}.".split(".")[1] for name in IMPORTS[module]} <= allowed, module


def test_no_import_leads_back_to_its_module():
    assert set(TopologicalSorter(IMPORTS).static_order()) >= IMPORTS.keys()


@pytest.mark.parametrize(
    ("script", "unwanted"),
    [
        ("import pyharness", "numpy|pyharness.(?!model)"),
        ("import pyharness; pyharness.run('sep', deck).listing", "pyharness.views"),
        ("from pyharness.cli import main; main(['run', 'sep', deck])", "pyharness.views.(?!files)"),
    ],
)
def test_only_what_is_used_is_loaded(script, unwanted):
    script = f"import sys; deck = sys.argv[1]; {script}; print(*sys.modules)"
    command = [sys.executable, "-P", "-c", script, ROOT / "golden" / "decks" / "thesis.deck"]
    out = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    loaded = out.splitlines()[-1].split()
    heavy = rf"highspy|jinja2|pyharness\.(verify|solver|relaxation|reference\.mixed)|{unwanted}"
    assert "pyharness" in loaded
    assert [module for module in loaded if re.match(heavy, module)] == []


def test_a_type_checker_sees_the_names_that_are_loaded_late():
    import pyharness

    for name in pyharness.__all__:
        assert f"{getattr(pyharness, name).__module__}.{name}" in IMPORTS["pyharness"]
    assert set(pyharness.__all__) <= set(dir(pyharness))
    assert not hasattr(pyharness, "slove")


@pytest.mark.parametrize("module", ["pyharness", "pyharness.search", "pyharness.testing"])
def test_the_reference_page_lists_each_public_name_and_no_other(module):
    page = (ROOT / "docs" / "python.md").read_text("utf-8")
    section = page.split(f"## `{module}`\n")[1].split("\n## ")[0]
    first_cells = re.findall(r"^\| (`.*?) \|", section, re.M)
    listed = [name for cell in first_cells for name in re.findall(r"`(\w+)[^`]*`", cell)]
    assert sorted(listed) == sorted(import_module(module).__all__)


def test_importing_the_source_folder_says_what_to_do():
    """Without `site`, no install is seen, as if the folder had come before it."""
    command = [sys.executable, "-S", "-B", "-c", "import pyharness.native"]
    told = subprocess.run(command, cwd=ROOT, capture_output=True, text=True).stderr
    assert "Leave that folder" in told.splitlines()[-1]
