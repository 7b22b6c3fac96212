"""Fail unless the installed package runs on the Fortran runtime that came in its wheel."""

import re
import sys
from importlib.metadata import files
from pathlib import Path

import pyharness

deck = pyharness.Deck([1], [[1]], [1])
if (pyharness.run("sep", deck).objective, pyharness.solve(deck).objective) != (1, 1):
    sys.exit("the wheel gives a wrong answer")
loaded = set(re.findall(r"/\S*lib(?:gfortran|quadmath)\S*", Path("/proc/self/maps").read_text()))
if foreign := sorted(path for path in loaded if not path.startswith(sys.prefix)):
    sys.exit(f"the wheel loads the system's {', '.join(foreign)}")
if not (ours := [Path(path).name for path in loaded if "sep1975.libs" in path]):
    sys.exit("the wheel has no libgfortran of its own")
notices = "".join(file.read_text() for file in files("sep1975") if "bundled" in file.parts)
wanted = ["GCC RUNTIME LIBRARY EXCEPTION", "GNU GENERAL PUBLIC LICENSE", "GNU LESSER GENERAL"]
if missing := [text for text in (*wanted, *ours) if text not in notices]:
    sys.exit(f"the wheel lacks the notices for {', '.join(missing)}")
print("The Fortran runtime comes from the wheel, with its notices.")
