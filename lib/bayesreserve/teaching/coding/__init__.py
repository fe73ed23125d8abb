"""Tasks in which the student writes a function, and ``check`` tries it on several inputs."""

import functools
from typing import Any

from . import chain_ladders, forecasts, log_normal, odp  # noqa: F401 (each sets its tasks)
from .checker import show
from .task import TASKS


@functools.cache
def worked_out(key: str) -> dict[str, Any]:
    """A task with the answers to its cases, as the checker takes it."""
    if key not in TASKS:
        raise ValueError(f"There is no exercise with the key {key!r}; copy it from the exercise.")
    return TASKS[key].worked_out()


def example(key: str) -> str:
    """The result of a task's example, in words for its text."""
    right = worked_out(key)["cases"][0]["right"]
    if isinstance(right, dict):
        mean, sd = float(f"{right['mean']:.3g}"), float(f"{right['sd']:.2g}")
        return f"a mean near {mean:g} and a standard deviation near {sd:g}"
    return show(right)
