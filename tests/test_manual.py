"""Every command and snippet of the manual runs, and each `text` block is real output."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
EVERY_PAGE = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.M | re.S)


def execute(command, script, folder):
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    done = subprocess.run(
        [*command, script],
        cwd=folder,
        env=os.environ | {"PATH": path},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@EVERY_PAGE
def test_the_page_runs(page, tmp_path):
    for folder in ("examples", "golden"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    (tmp_path / ".venv" / "bin").mkdir(parents=True)
    (tmp_path / ".venv" / "bin" / "activate").touch()
    script = "".join(blocks(page, "sh"))
    # `make test` cannot run itself; CI runs these.
    for command in re.findall(r"^make \w+", script, re.M):
        assert f"\n{command}\n" in (ROOT / ".ci" / "run").read_text()
    output = execute(["bash", "-ec"], re.sub(r"^make .*", "", script, flags=re.M), tmp_path)
    execute([sys.executable, "-c"], "".join(blocks(page, "python")), tmp_path)
    printed = {line.strip() for line in output.splitlines()}
    shown = {line.strip() for line in "".join(blocks(page, "text")).splitlines()}
    assert shown - {"..."} <= printed


@EVERY_PAGE
def test_the_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        text = (page.parent / (target or page.name)).read_text("utf-8", errors="replace")
        titles = re.findall(r"^#+ (.*)", text, re.M)
        assert not anchor or anchor in {
            re.sub(r"[^\w -]", "", t).lower().replace(" ", "-") for t in titles
        }
