"""Run one page's code in this process, and record what a notebook would show.

``python run_cells.py RECORD`` reads the steps from that JSON file and writes it back with their
outputs. With no argument it takes such files from stdin, and runs each in a process of its own.
There is no kernel, so nothing listens on a socket.
"""

import contextlib
import io
import json
import os
import signal
import subprocess
import sys
import tempfile
import traceback
from importlib import import_module
from pathlib import Path
from typing import Any

import matplotlib.font_manager  # noqa: F401 (its first scan talks on stderr, which a cell may not)
from IPython.core.displayhook import DisplayHook
from IPython.core.displaypub import DisplayPublisher
from IPython.core.interactiveshell import InteractiveShell
from traitlets.config import Config

SECONDS = 900
_TOO_LONG = f"Its cells were still running after {SECONDS} s."
#: Importing these takes longer than most pages' cells. The library is imported by each page.
_SHARED = "pandas scipy.stats scipy.optimize matplotlib.figure matplotlib.backends.backend_svg"

outputs: list[dict[str, Any]] = []


class Stream(io.TextIOBase):
    def __init__(self, name: str) -> None:
        self.name = name

    def write(self, text: str) -> int:
        if outputs and outputs[-1].get("name") == self.name:
            outputs[-1]["text"] += text
        elif text:
            outputs.append({"output_type": "stream", "name": self.name, "text": text})
        return len(text)


class Displayed(DisplayPublisher):
    def publish(self, data: Any, metadata: Any = None, *_: Any, **__: Any) -> None:
        outputs.append({"output_type": "display_data", "data": data, "metadata": metadata or {}})


class LastValue(DisplayHook):
    def write_output_prompt(self) -> None:
        """The site shows no Out[1]."""

    def write_format_data(self, format_dict: Any, md_dict: Any = None) -> None:
        Displayed().publish(format_dict, md_dict)


class Shell(InteractiveShell):
    def showtraceback(self, *_: Any, **__: Any) -> None:
        """IPython also calls this when an object fails to display, and would carry on."""
        failures.append(traceback.format_exc())

    showsyntaxerror = showtraceback


failures: list[str] = []


def run(steps: list[list[str]]) -> list[list[dict[str, Any]]]:
    """Each step's outputs. Leaves the program at the first that fails or writes to stderr."""
    shell = Shell.instance(
        config=Config(HistoryManager={"enabled": False}),
        display_pub_class=Displayed,
        displayhook_class=LastValue,
    )
    recorded = []
    for _, code in steps:
        out, err = Stream("stdout"), Stream("stderr")
        with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
            shell.run_cell(code)
        failures.extend(output["text"] for output in outputs if output.get("name") == "stderr")
        if failures:
            sys.exit(f"{code}\n\n{''.join(failures)}")
        recorded.append(outputs.copy())
        outputs.clear()
    return recorded


def run_record(path: Path) -> None:
    record = json.loads(path.read_text(encoding="utf-8"))
    record["outputs"] = run(record["steps"])
    used = [module for name, module in sys.modules.items() if name.startswith("bayesreserve")]
    record["modules"] = sorted({str(m.__file__) for m in used if hasattr(m, "__file__")})
    path.write_text(json.dumps(record), encoding="utf-8")


def _in_new_process(path: str, folder: str) -> str:
    try:
        done = subprocess.run(
            [sys.executable, "-P", __file__, path],
            cwd=folder,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            encoding="utf-8",
            errors="replace",
            timeout=SECONDS,
        )
    except subprocess.TimeoutExpired:
        return _TOO_LONG
    return (done.stderr or "Python crashed.") if done.returncode else ""


def _in_copy_of_this_process(path: str, folder: str) -> str:
    """The same, without the imports' time. Only on Linux is it safe to fork after NumPy's."""
    for name in _SHARED.split():
        import_module(name)
    with tempfile.TemporaryFile() as said:
        if not (child := os.fork()):
            status = 1
            try:
                os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
                for stream in (1, 2):
                    os.dup2(said.fileno(), stream)
                os.chdir(folder)
                signal.alarm(SECONDS)
                import_module("numpy.random").seed()  # or every page would have the same draws
                run_record(Path(path))
                status = 0
            except BaseException as error:
                stopped = isinstance(error, SystemExit)
                print(error if stopped else traceback.format_exc(), file=sys.stderr, flush=True)
            finally:
                os._exit(status)
        status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
        if status == -signal.SIGALRM:
            return _TOO_LONG
        said.seek(0)
        return (said.read().decode(errors="replace") or "Python crashed.") if status else ""


if __name__ == "__main__":
    if sys.argv[1:]:
        run_record(Path(sys.argv[1]))
    else:
        start = _in_copy_of_this_process if sys.platform == "linux" else _in_new_process
        for line in sys.stdin:
            print(json.dumps(start(*json.loads(line))), flush=True)
