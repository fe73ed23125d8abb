"""What each page's cells showed when they last ran, and the running of those that are out of date.

A record holds while the page's code, the modules that it imported, the data and the pinned packages
are unchanged. So an edit to prose runs nothing, and an edit to a cell runs only its page.
"""

import functools
import hashlib
import json
import os
import re
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor, as_completed
from pathlib import Path
from typing import Any

from myst_nb.core.read import read_myst_markdown_notebook

from outline.contents import ROOT, read_text
from slides.sources import deck_paths, slide_steps

FOLDER = ROOT / "_build" / "records"
RUNNER = Path(__file__).resolve().with_name("run_cells.py")
_EVAL = re.compile(r"\{eval\}(`+)(.+?)\1", re.S)
#: The key of an exercise that is marked, where its text says how to check it.
KEY = re.compile(r'''check\(\s*"([^"]+)"''')
_RULES = """import json; from bayesreserve.teaching.exercises import questions
rules = questions("{0}".partition("-")[0])["{0}"].rules()  # as for check("{0}")
print(json.dumps(list(rules), allow_nan=False))"""
#: How the key of a coding task begins. Its rules are its cases, with their answers.
CODING = "write-"
_CASES = """import json; from bayesreserve.teaching.coding import worked_out
print(json.dumps(worked_out("{0}"), allow_nan=False))  # as for check("{0}")"""
_VARIABLES = {
    "BAYESRESERVE_STATIC": "1",  # widgets that need no kernel
    "PYTHONPATH": str(ROOT / "lib"),
    "PYTHONUTF8": "1",
    "MPLBACKEND": "agg",
    # The pages run side by side, one to a core.
    "OMP_NUM_THREADS": "1",
    "OPENBLAS_NUM_THREADS": "1",
}


class PageError(Exception):
    """A page's code raised an exception, or wrote to stderr."""


def digest(paths: Iterable[Path]) -> str:
    """A digest of the names and contents of files, and of the files in folders."""
    total = hashlib.sha256()
    for top in paths:
        for path in sorted(top.rglob("*")) if top.is_dir() else [top]:
            parts = path.relative_to(top).parts
            if path.is_file() and not any(p.startswith(".") or p == "__pycache__" for p in parts):
                total.update(os.fsencode("/".join((top.name, *parts))) + path.read_bytes())
    return total.hexdigest()


def read_steps(page: str) -> list[list[str]]:
    """A page's code cells and ``{eval}`` expressions, in order, each after its kind.

    Then comes the code that prints the rules by which each of its exercises is marked, and last
    what the slides compute from the page.
    """
    steps, source = [], read_text(page)
    for cell in read_myst_markdown_notebook(source).cells:
        if cell.cell_type == "code":
            steps.append(["cell", cell.source])
        else:
            steps += [["eval", re.sub(r"\s*\n\s*", " ", m[2])] for m in _EVAL.finditer(cell.source)]
    keys = dict.fromkeys(KEY.findall(source) if "{exercise}" in source else [])
    steps += [["rules", (_CASES if k.startswith(CODING) else _RULES).format(k)] for k in keys]
    return steps + slide_steps(page)


def read_record(page: str) -> dict[str, Any]:
    """The page's ``steps`` and their ``outputs``; nothing if it has not run to its end."""
    try:
        record = json.loads((FOLDER / f"{page}.json").read_text(encoding="utf-8"))
    except (OSError, ValueError):
        return {}
    return record if "digest" in record else {}


def _known_steps(pages: Iterable[str]) -> dict[str, list[list[str]]]:
    """Each page's steps. Finding them takes seconds, so they are kept while the texts stay."""
    path, common = FOLDER / "steps.cache", digest([ROOT / "book" / "_ext", *deck_paths()])
    try:
        kept = json.loads(path.read_text(encoding="utf-8"))
    except (OSError, ValueError):
        kept = {}
    steps = {}
    for page in pages:
        source = common + hashlib.sha256(read_text(page).encode()).hexdigest()
        if kept.get(page, [""])[0] != source:
            kept[page] = [source, read_steps(page)]
        steps[page] = kept[page][1]
    FOLDER.mkdir(parents=True, exist_ok=True)
    path.write_text(json.dumps(kept), encoding="utf-8")
    return steps


def bring_up_to_date(pages: Iterable[str]) -> list[str]:
    """Run the pages whose records no longer hold, on all cores, and return their names."""
    assets = sorted(p for kind in ("css", "js") for p in (ROOT / "lib").rglob(f"*.{kind}"))
    common = digest([RUNNER, ROOT / "requirements.txt", ROOT / "data", *assets])
    module_digest = functools.cache(lambda name: digest([ROOT / name]))

    def made_from(record: dict[str, Any]) -> str:
        parts = [common, *map(module_digest, record["modules"])]
        return hashlib.sha256("".join(parts).encode()).hexdigest()

    stale = {}
    for page, steps in _known_steps(pages).items():
        record = read_record(page)
        held = record.get("steps") == steps and record["digest"] == made_from(record)
        if steps and not held:
            stale[page] = steps
    if not stale:
        return []
    print(f"==> Running the cells of {len(stale)} page{'s' * (len(stale) > 1)}.", flush=True)
    import matplotlib.font_manager  # noqa: F401 (scans the fonts once, and not in every process)

    failures = []
    pool, runners = ThreadPoolExecutor(os.cpu_count()), _Runners()
    try:
        jobs = {pool.submit(_run, *job, made_from, runners): job[0] for job in stale.items()}
        for done, job in enumerate(as_completed(jobs), 1):
            try:
                outcome = f"{job.result():.0f} s"
            except PageError as error:
                outcome = "failed"
                failures.append(f"In book/{jobs[job]}.md:\n\n{error}")
            print(f"    [{done}/{len(jobs)}] {jobs[job]} ({outcome})", flush=True)
    finally:
        pool.shutdown(cancel_futures=True)  # or Ctrl+C would wait for every page
        runners.close()
    if failures:
        raise PageError("\n".join(failures))
    return list(stale)


class _Runners:
    """A process for each thread, which runs pages one by one, each in a new process."""

    def __init__(self) -> None:
        self.processes: dict[int, subprocess.Popen[str]] = {}

    def run(self, record: Path, folder: Path) -> str:
        """Run a record's steps in a folder, and return what went wrong, if anything did."""
        if (thread := threading.get_ident()) not in self.processes:
            self.processes[thread] = subprocess.Popen(
                [sys.executable, "-P", RUNNER],
                env=os.environ | _VARIABLES,
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                encoding="utf-8",
            )
        process = self.processes[thread]
        assert process.stdin and process.stdout
        print(json.dumps([str(record), str(folder)]), file=process.stdin, flush=True)
        if answer := process.stdout.readline():
            return json.loads(answer)
        del self.processes[thread]
        return f"The program that runs the cells has stopped. To see why, run it: {RUNNER}"

    def close(self) -> None:
        for process in self.processes.values():
            process.communicate()


def _run(
    page: str, steps: list[list[str]], made_from: Callable[[dict[str, Any]], str], runners: _Runners
) -> float:
    start, path = time.perf_counter(), FOLDER / f"{page}.json"
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(json.dumps({"steps": steps}), encoding="utf-8")
    if failure := runners.run(path, (ROOT / "book" / page).parent):
        raise PageError(failure)
    record = json.loads(path.read_text(encoding="utf-8"))
    record["modules"] = [os.path.relpath(module, ROOT) for module in record["modules"]]
    path.write_text(json.dumps(record | {"digest": made_from(record)}), encoding="utf-8")
    return time.perf_counter() - start
