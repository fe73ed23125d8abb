"""The one release of Pyodide, Python for the browser, that the site uses; and a check of a copy.

pyodide-release.json records the size and hash of each file that the site needs, so that a build
needs no copy. ``python -m browser.pyodide_release FOLDER`` renews it from a distribution.
"""

import functools
import hashlib
import json
import sys
from pathlib import Path
from typing import Any

#: The last of the series 0.27, for which the pinned jupyterlite-pyodide-kernel is made.
VERSION = "0.27.7"
CDN = f"https://cdn.jsdelivr.net/pyodide/v{VERSION}/full/"
LOCK = "pyodide-lock.json"
CORE = [
    "pyodide.js",
    "pyodide.mjs",
    "pyodide.asm.js",
    "pyodide.asm.wasm",
    "python_stdlib.zip",
    LOCK,
]
_SCIENCE = ["numpy", "scipy", "pandas", "matplotlib"]
#: Pyodide's own packages for each use: the library alone, a notebook's kernel, or the coding tasks.
PACKAGES = {
    "library": _SCIENCE,
    "notebook": [*_SCIENCE, "ipython", "jedi", "micropip", "ssl"],
    "tasks": ["numpy"],
}
RECORD = Path(__file__).with_name("pyodide-release.json")


class CopyError(Exception):
    """A folder does not hold the pinned release."""


@functools.cache
def read_files() -> dict[str, dict[str, Any]]:
    """Each file that the site needs, by name: its ``bytes``, its ``sha256`` and its ``uses``."""
    return json.loads(RECORD.read_text(encoding="utf-8"))


def sha256(path: Path) -> str:
    return hashlib.sha256(path.read_bytes()).hexdigest()


def check_copy(folder: Path) -> None:
    """Raise a CopyError unless the folder has every file that the site needs, unaltered."""
    advice = (
        f"Unpack pyodide-{VERSION}.tar.bz2, from https://github.com/pyodide/pyodide/releases, "
        f"and give the folder that holds {LOCK}."
    )
    if not folder.is_dir():
        raise CopyError(f"{folder} is not a folder. {advice}")
    try:
        version = json.loads((folder / LOCK).read_bytes())["info"]["version"]
    except (OSError, ValueError, LookupError, TypeError):
        raise CopyError(f"{folder} has no readable {LOCK}. {advice}") from None
    if version != VERSION:
        raise CopyError(f"{folder} holds Pyodide {version}, and the book needs {VERSION}. {advice}")
    files = read_files()
    if missing := [name for name in files if not (folder / name).is_file()]:
        raise CopyError(f"{folder} lacks {_some(missing)}. {advice}")
    if altered := [name for name in files if sha256(folder / name) != files[name]["sha256"]]:
        raise CopyError(f"{folder} has an altered or damaged {_some(altered)}. {advice}")


def _some(names: list[str]) -> str:
    return ", ".join(names[:3]) + f" and {len(names) - 3} more" * (len(names) > 3)


def describe(folder: Path) -> dict[str, dict[str, Any]]:
    """The record of a distribution. The packages' hashes are those of its lock file."""
    packages = json.loads((folder / LOCK).read_bytes())["packages"]
    files: dict[str, dict[str, Any]] = {
        name: {"sha256": sha256(folder / name), "uses": list(PACKAGES)} for name in CORE
    }
    for use, wanted in PACKAGES.items():
        waiting = list(wanted)
        while waiting:
            package = packages[waiting.pop().lower().replace("_", "-")]
            file = files.setdefault(package["file_name"], {"sha256": package["sha256"], "uses": []})
            if use not in file["uses"]:
                file["uses"].append(use)
                waiting += package["depends"]
    return {
        name: {"bytes": (folder / name).stat().st_size, **files[name]} for name in sorted(files)
    }


if __name__ == "__main__":
    lines = [f'"{name}": {json.dumps(file)}' for name, file in describe(Path(sys.argv[1])).items()]
    RECORD.write_bytes(("{\n" + ",\n".join(lines) + "\n}\n").encode())
