"""The time of a clean build of the whole book, and of a rebuild, by the reader's own command."""

import shutil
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
    for folder in ("records", "html"):
        shutil.rmtree(ROOT / "_build" / folder)
    rows = [["Clean build", duration(seconds(build))]]
    shutil.rmtree(ROOT / "_build" / "html")
    rows.append(["Every page laid out again", duration(seconds(build))])
    page = ROOT / "book" / "primer" / "mack-formula.md"
    text = page.read_bytes()
    try:
        page.write_bytes(text + b"\nOne more sentence.\n")
        rows.append(["After an edit to a lesson's prose", duration(seconds(build))])
    finally:
        page.write_bytes(text)
    build()
    print_table(["Work", "Time"], rows)
