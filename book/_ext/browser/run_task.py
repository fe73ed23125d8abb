"""In the browser: run the code in a task's editor, and judge the function that it defines.

_static/code/worker.js calls this. It is packed beside a copy of the library's checker.
"""

import contextlib
import io
import json
import linecache
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np
from checker import Verdict, describe_error, judge

FILE = "your code"
MOST_CHARACTERS, MOST_LINES = 6000, 100


class Printed(io.TextIOBase):
    """Hands on what is printed as it comes, up to a limit, so that it survives a Stop."""

    def __init__(self, send: Callable[[str], None]) -> None:
        self.send, self.heading = send, ""
        self.characters, self.lines = MOST_CHARACTERS, MOST_LINES

    def write(self, text: str) -> int:
        if text and self.characters >= 0:
            whole, self.heading = self.heading + text, ""
            part = "".join(whole[: self.characters].splitlines(keepends=True)[: self.lines])
            self.characters -= len(part)
            self.lines -= part.count("\n")
            if part != whole:
                part, self.characters = f"{part}\n[The rest is not shown.]", -1
            self.send(part)
        return len(text)


def run(code: str, task: str, send: Callable[[str], None]) -> str:
    """The verdict, as JSON. ``send`` gets what the code prints."""
    printed = Printed(send)
    linecache.cache[FILE] = (len(code), None, code.splitlines(keepends=True), FILE)
    with (
        contextlib.redirect_stdout(printed),
        contextlib.redirect_stderr(printed),
        warnings.catch_warnings(),
        np.printoptions(legacy="1.25"),  # a list prints as [2.0], and not as [np.float64(2.0)]
    ):
        return json.dumps(_verdict(code, json.loads(task), printed)._asdict())


def _no_input(*_: Any) -> None:
    raise RuntimeError("input() cannot be used here. Write the value into your code.")


def _verdict(code: str, task: dict[str, Any], printed: Printed) -> Verdict:
    # Code from a notebook may end with a call of check. Here every run is checked anyway.
    names: dict[str, Any] = {"__name__": "__main__", "check": lambda *_: None, "input": _no_input}
    try:
        exec(compile("import numpy as np", "start", "exec"), names)
        exec(compile(code, FILE, "exec"), names)
    except SyntaxError as error:
        line = f"Line {error.lineno}: {(error.text or '').strip()}"
        return Verdict(False, f"Python cannot read your code: {error.msg}.\n{line}")
    except ModuleNotFoundError as error:
        return Verdict(
            False,
            f"There is no {error.name} here. These tasks need only NumPy and Python's own modules.",
        )
    except BaseException as error:
        return Verdict(
            False, f"Not yet. Your code raised an error.\n{describe_error(error, names)}"
        )
    if not callable(names.get(task["name"])):
        heading = f"def {task['name']}({', '.join(task['parameters'])}):"
        return Verdict(False, f"Not yet. Your code needs a function that begins: {heading}")
    printed.heading = "\n[Printed while your function was being checked:]\n"
    return judge(task, names[task["name"]])
