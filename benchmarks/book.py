"""The time of a clean build of the whole book, by the reader's own command."""

import subprocess
import sys
from functools import partial
from pathlib import Path

from measure import duration, print_table, seconds

ROOT = Path(__file__).resolve().parents[1]

if __name__ == "__main__":
    command = [sys.executable, str(ROOT / "run.py"), "build"]
    build = partial(subprocess.run, command, check=True, capture_output=True)
    build()  # sets up the environment, which is not what is measured
    (ROOT / "_build" / "built-from.txt").unlink()
    print_table(["Work", "Time"], [["Clean build of the book", duration(seconds(build))]])
