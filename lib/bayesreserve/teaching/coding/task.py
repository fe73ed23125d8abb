"""How a task is set: a function with the student's name and arguments, which asks the library."""

import inspect
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..._checks import Array
from ...io.datasets import load
from ...models.chain_ladder import chain_ladder
from ...triangle import Triangle

#: The right result, and the wrong one that earns each piece of feedback. For a random task these
#: are many right draws, and each mistake's mean and standard deviation.
Answers = tuple[Any, dict[str, Any]]
Inputs = Callable[[], Iterable[tuple[Any, ...]]]

_FUTURE = "Any sum that includes a future cell is NaN: pick the known cells with ~np.isnan(...)."


@dataclass(frozen=True)
class Task:
    """``inputs`` gives the arguments of each case, the example's first.

    A random task has ``draws``: the student's function then takes ``n`` and ``rng`` too.
    ``working`` takes a case's arguments, and gives intermediate values by the outline's names.
    """

    answers: Callable[..., Answers]
    returns: str
    inputs: Inputs
    draws: int = 0
    memory: float = 1.0
    not_finite: str = _FUTURE
    working: Callable[..., dict[str, Any]] | None = None

    def worked_out(self) -> dict[str, Any]:
        """All that the checker needs, as data that JSON can carry. None stands for NaN."""
        names = list(inspect.signature(self.answers).parameters)
        cases = []
        for arguments in self.inputs():
            right, slips = self.answers(*arguments)
            if self.draws:
                right = _distribution(np.ravel(right)) | {"memory": self.memory}
                slips = {text: {"mean": m, "sd": sd} for text, (m, sd) in slips.items()}
            given = dict(zip(names, arguments, strict=True))
            about = _about(names[0], arguments[0])
            case = {"about": about, "arguments": given, "right": right, "slips": slips}
            cases.append(
                _plain(case | ({"working": self.working(*arguments)} if self.working else {}))
            )
        return {
            "name": self.answers.__name__,
            "parameters": names + ["n", "rng"] * bool(self.draws),
            "cases": cases,
            **{key: getattr(self, key) for key in ("returns", "draws", "not_finite")},
        }


TASKS: dict[str, Task] = {}


def task(key: str, returns: str, inputs: Inputs, **options: Any) -> Callable[[Any], Task]:
    """Set the decorated function as the task with this key."""
    return lambda answers: TASKS.setdefault(key, Task(answers, returns, inputs, **options))


def _plain(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _plain(each) for key, each in value.items()}
    if isinstance(value, str):
        return value
    return np.where(np.isnan(value), np.array(None), np.asarray(value, float)).tolist()


def _about(name: str, value: Any) -> str:
    match np.shape(value):
        case (rows, columns):
            return f"{name} has {rows} row{'s' * (rows > 1)} and {columns} columns"
        case (length,):
            return f"{name} has length {length}"
    return f"{name} is {value}"


def _distribution(draws: Array) -> dict[str, Any]:
    # A point lies just above its quantile, so that rounding cannot move an atom across it.
    points = np.unique(np.quantile(draws, [0.1, 0.3, 0.5, 0.7, 0.9])) + 1e-6 * draws.std()
    shares = (draws[:, None] <= points).mean(axis=0)
    return {
        "mean": draws.mean(),
        "sd": draws.std(),
        "kurtosis": np.mean((draws - draws.mean()) ** 4) / draws.var() ** 2,
        "points": points[shares < 0.95],
        "shares": shares[shares < 0.95],
        "count": len(draws),
    }


def invented(rows: int, columns: int, seed: int, phi: float = 9.0) -> Array:
    """A cumulative triangle or trapezoid of whole numbers, whose increments are positive."""
    rng = np.random.default_rng(seed)
    mean = np.outer(rng.uniform(400, 1200, rows), 0.65 ** np.arange(columns))
    C = np.ceil(rng.gamma(mean / phi, phi)).cumsum(axis=1)
    return np.where(np.add.outer(range(rows), range(columns)) < rows, C, np.nan)


def triangles() -> Iterator[tuple[Array]]:
    """The book's small triangle, and others. Between them they need each part of Mack's rule."""
    yield (load("small_paid").values,)
    for shape_and_seed in [(5, 5, 1), (6, 4, 2), (4, 4, 7), (7, 7, 4), (8, 5, 5)]:
        yield (invented(*shape_and_seed),)


def with_factors() -> Iterator[tuple[Array, Array]]:
    for (C,) in triangles():
        yield C, chain_ladder(Triangle(C)).factors.to_numpy()


def with_variances() -> Iterator[tuple[Array, Array, Array]]:
    for C, f in with_factors():
        yield C, f, chain_ladder(Triangle(C)).variances.to_numpy().round(4)
