"""Put into a wheel the notices of the GCC libraries that auditwheel has copied into it.

The texts are those that came with the libraries on this machine. They license the libraries alone.
"""

import shutil
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

TEXTS = {
    "GCC-copyright.txt": "/usr/share/doc/libgfortran5/copyright",
    "GPL-3.txt": "/usr/share/common-licenses/GPL-3",
    "LGPL-2.1.txt": "/usr/share/common-licenses/LGPL-2.1",
}
"""Where Debian and Ubuntu keep them. The first includes the GCC Runtime Library Exception."""
OTHER_SYSTEMS = ("/usr/share/licenses/libgcc", "/usr/share/licenses/gcc-libs")
TERMS = {
    "libgfortran": "GNU GPL, version 3 or later, with the GCC Runtime Library Exception 3.1",
    "libquadmath": "GNU LGPL, version 2.1 or later",
}
NOTICE = """This wheel carries these libraries of the GNU Compiler Collection in sep1975.libs:

{libraries}

They are copyright of the Free Software Foundation and others, and are linked dynamically. Only
their names and library paths were changed. They came with {compiler}.
Their source is in that system's source package of GCC, and at https://gcc.gnu.org/.

The files in this folder give their notices and licences. They do not apply to sep1975 itself.
"""


def copy_texts(folder: Path) -> None:
    if all(Path(source).is_file() for source in TEXTS.values()):
        for name, source in TEXTS.items():
            shutil.copyfile(source, folder / name)
    elif found := next(filter(Path.is_dir, map(Path, OTHER_SYSTEMS)), None):
        shutil.copytree(found, folder, dirs_exist_ok=True)
    else:
        sys.exit(f"the licences of GCC's libraries were not found: add their folder to {__file__}")


def terms_of(library: Path) -> str:
    if (name := library.name.partition("-")[0]) not in TERMS:
        sys.exit(f"the wheel carries {library.name}: add its terms to {__file__}")
    return f"- {library.name}: {TERMS[name]}"


def main(wheel: str, destination: str) -> None:
    with TemporaryDirectory() as scratch:
        subprocess.run([sys.executable, "-m", "wheel", "unpack", "-d", scratch, wheel], check=True)
        (root,) = Path(scratch).iterdir()
        if libraries := "\n".join(map(terms_of, sorted(root.glob("*.libs/*")))):
            folder = next(root.glob("*.dist-info")) / "licenses" / "bundled"
            folder.mkdir(parents=True)
            copy_texts(folder)
            compiler = subprocess.check_output(["gfortran", "--version"], text=True).split("\n")[0]
            (folder / "NOTICE.txt").write_text(
                NOTICE.format(libraries=libraries, compiler=compiler)
            )
        Path(destination).mkdir(exist_ok=True)
        subprocess.run([sys.executable, "-m", "wheel", "pack", "-d", destination, root], check=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
