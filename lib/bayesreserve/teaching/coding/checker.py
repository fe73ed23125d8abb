"""Judge a student's function on a task's cases, which were worked out beforehand.

This file needs NumPy alone and imports nothing of the library, since the book's pages run a copy
of it in the browser. A task is plain data: see ``Task.worked_out``.
"""

import inspect
import linecache
import traceback
import warnings
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

Data = dict[str, Any]

#: Draws whose statistics all lie within this many standard errors of the right ones are accepted.
SUSPECT = 3.0
#: Otherwise the function is asked for MORE times as many, and fails if one lies beyond WRONG.
MORE, WRONG = 5, 6.0


class Verdict(NamedTuple):
    """``details`` is code that repeats the call which went wrong."""

    correct: bool
    message: str
    details: str = ""


class _Fault(Exception):
    """What is wrong with one call, in words for the student."""


def judge(task: Data, function: Any, seed: int = 1) -> Verdict:
    """Try the function on each case in turn. The first case is the example in the task's text."""
    heading = f"{task['name']}({', '.join(task['parameters'])})"
    if not callable(function):
        return Verdict(False, f"Give the function itself, with no brackets: {task['name']}.")
    try:
        inspect.signature(function).bind(*task["parameters"])
    except TypeError:
        return Verdict(False, f"Not yet. The function must take these arguments: {heading}.")
    except ValueError:  # a built-in function may not say what it takes
        pass
    trial = _Trial(task, function, seed)
    try:
        trial.judge_draws() if task["draws"] else trial.judge_values()
    except _Fault as fault:
        return Verdict(False, str(fault), trial.as_code())
    count = len(task["cases"]) - 1
    how = "draws have the right distribution" if task["draws"] else "results are right"
    return Verdict(True, f"Correct. Your {how} on the example, and on {count} other inputs.")


def describe_error(error: BaseException, names: Data | None) -> str:
    """An error with its last line in the student's code, whose global names are given."""
    frames = [(f, n) for f, n in traceback.walk_tb(error.__traceback__) if f.f_globals is names]
    text = f"{type(error).__name__}: {str(error)[:300]}".removesuffix(": ")
    advice = "".join(f"\n{words}" for sign, words in _ADVICE.items() if sign in text)
    if not frames:
        return text + advice
    frame, number = frames[-1]
    line = linecache.getline(frame.f_code.co_filename, number).strip()
    return f"{text}\nLine {number}: {line}".removesuffix(": ") + advice


def show(value: Any) -> str:
    """A number or a short list, to six digits."""
    numbers = [f"{x:.6g}" for x in np.ravel(value)[:12]] + ["..."] * (np.size(value) > 12)
    return f"[{', '.join(numbers)}]" if np.ndim(value) else numbers[0]


def _literal(value: Any, indent: int = 0) -> str:
    if not isinstance(value, list):
        return "np.nan" if value is None else repr(value).removesuffix(".0")
    between = ",\n" + " " * (indent + 1) if isinstance(value[0], list) else ", "
    return f"[{between.join(_literal(each) for each in value)}]"


def _describe(shape: tuple[int, ...]) -> str:
    if len(shape) > 1:
        return f"an array of shape {shape}"
    return f"{shape[0]} number{'s' * (shape[0] != 1)} in an array" if shape else "a single number"


class _Trial:
    """The calls of one function. It remembers the latest, which is the one to report."""

    def __init__(self, task: Data, function: Callable[..., Any], seed: int) -> None:
        self.task, self.function, self.seed = task, function, seed
        self.cases: list[Data] = task["cases"]
        self.number = self.n = 0

    def fault(self, text: str) -> _Fault:
        case = self.cases[self.number]
        where = f"input {self.number} ({case['about']})" if self.number else "the example"
        return _Fault(f"Not yet. On {where}, {text}".strip())

    def as_code(self) -> str:
        lines = []
        for name, value in self.cases[self.number]["arguments"].items():
            if isinstance(value, list):
                start = f"{name} = np.array("
                lines.append(f"{start}{_literal(value, len(start))}, dtype=float)")
            else:
                lines.append(f"{name} = {value!r}")
        if self.n:
            lines += [f"n = {self.n}", f"rng = np.random.default_rng({self.seed + self.n})"]
        call = f"{self.task['name']}({', '.join(self.task['parameters'])})"
        last = f"draws = {call}\nprint(np.mean(draws), np.std(draws))"
        return "\n".join([*lines, last if self.n else f"print({call})"])

    def call(self, number: int, n: int = 0) -> Any:
        """The function's result on one case, as an array of floats."""
        self.number, self.n = number, n
        arguments = self.cases[number]["arguments"]
        given = {k: np.array(v, float) if isinstance(v, list) else v for k, v in arguments.items()}
        extra = [n, np.random.default_rng(self.seed + n)] if n else []
        try:
            with warnings.catch_warnings(), np.errstate(all="ignore"):
                warnings.simplefilter("ignore")  # NaN in the future is bound to cause some
                result = self.function(*given.values(), *extra)
        except (Exception, SystemExit) as error:
            said = describe_error(error, getattr(self.function, "__globals__", None))
            raise self.fault(f"your function raised an error.\n{said}") from None
        values = self.as_numbers(result)
        for name, after in given.items():
            if not np.array_equal(after, np.array(arguments[name], float), equal_nan=True):
                raise self.fault(
                    f"your function changed its input {name}, so that the caller's data are lost. "
                    f"Work on a copy: {name} = {name}.copy()."
                )
        return values

    def as_numbers(self, result: Any) -> Any:
        if result is ...:
            raise _Fault("No answer yet: put your code in place of the dots.")
        if result is None:
            raise self.fault("your function returned None. End it with return, not with print.")
        try:
            values = np.ma.asanyarray(result)
        except (TypeError, ValueError):
            values = np.ma.asanyarray(None)
        if values.dtype.kind not in "fiu":
            raise self.fault(
                f"your function returned something that is not real numbers (its type is "
                f"{type(result).__name__}). It should return {self.task['returns']}."
            )
        return np.asarray(values.astype(float).filled(np.nan))

    def require(self, values: Any, shape: tuple[int, ...]) -> None:
        if values.shape != shape:
            raise self.fault(
                f"your function returned {_describe(values.shape)}. It should return "
                f"{self.task['returns']}: here, {_describe(shape)}."
            )
        if not np.isfinite(values).all():
            what = "NaN" if np.isnan(values).any() else "an infinite value"
            raise self.fault(f"your function returned {what}. {self.task['not_finite']}")

    def judge_values(self) -> None:
        for number, case in enumerate(self.cases):
            values, right = self.call(number), np.array(case["right"])
            values = values.reshape(()) if values.size == 1 and not right.ndim else values
            if _equal(values, right):
                continue
            usual = [
                *case["slips"].items(),
                (_GLOBAL, self.cases[0]["right"]),
                ("That is the square of the answer: take the root.", right**2),
                ("That is the square root of the answer.", np.sqrt(abs(right))),
                ("Check the sign.", -right),
            ]
            named = [text for text, wrong in usual if _equal(values, wrong)]
            if not named:
                self.require(values, right.shape)
                close = _equal(values, right, 1e-3)
                named = [_CLOSE if close else _OTHER_INPUT if number else _STEP_BY_STEP]
                if working := case.get("working"):
                    named[0] += "\nOn the way, you should find:" + "".join(
                        f"\n{name} = {show(value)}" for name, value in working.items()
                    )
            raise self.fault(
                f"your function returned {show(values)}, and the answer is {show(right)}.\n"
                f"{named[0]}"
            )

    def sample(self, number: int, n: int) -> Any:
        draws = self.call(number, n)
        self.require(draws, (n,))
        if draws.min() == draws.max():
            raise self.fault(
                f"every draw is {show(draws[0])}. Draw afresh for each of the n results, with the "
                "rng that you are given."
            )
        return draws

    def judge_draws(self) -> None:
        n = self.task["draws"]
        samples = [self.sample(number, n) for number in range(len(self.cases))]
        for number, case in enumerate(self.cases):
            if max(abs(_distances(samples[number], case["right"]))) <= SUSPECT:
                continue
            draws = samples[number] = self.sample(number, MORE * n)
            z = abs(_distances(draws, case["right"]))
            if max(z) <= WRONG:
                continue
            right, k = case["right"], int(z[2:].argmax())
            if max(z[:2]) > WRONG / 2:
                found = (
                    f"your draws have the mean {draws.mean():.4g} and the standard deviation "
                    f"{draws.std():.4g}. These should be near {right['mean']:.4g} and "
                    f"{right['sd']:.4g}."
                )
            else:
                found = (
                    f"your draws have about the right mean and standard deviation, but the wrong "
                    f"shape: {np.mean(draws <= right['points'][k]):.0%} of them are at most "
                    f"{right['points'][k]:.4g}, and about {right['shares'][k]:.0%} should be."
                )
            raise self.fault(f"{found}\n{self.likeliest_slip(samples)}")

    def likeliest_slip(self, samples: list[Any]) -> str:
        """Two mistakes can look alike on one input, so this compares them on all the inputs."""
        misfits = {}
        for text in self.cases[0]["slips"]:
            z = [
                _distances(draws, case["right"] | case["slips"][text])[:2]
                for draws, case in zip(samples, self.cases, strict=True)
            ]
            misfits[text] = float(np.mean(np.square(z)))
        best = min(misfits, key=lambda text: misfits[text])
        return f"The likely cause: {best[0].lower()}{best[1:]}" if misfits[best] < 9 else ""


_GLOBAL = (
    "That is the example's answer. Use only the function's arguments, and no outside variable."
)
_CLOSE = "That is close. Do not round, and look for a small term that is missing or approximated."
_OTHER_INPUT = "It is right on the example, so look for what is different about this input."
_STEP_BY_STEP = "Print your intermediate values, to find the first step that goes wrong."
_POWER = "In Python a power is written x**2, not x^2."
#: Words in one of Python's errors, and what they usually mean for a beginner.
_ADVICE = {
    "bitwise_xor": _POWER,
    "operand type(s) for ^": _POWER,
    "object is not callable": "Write f[j] for an entry of an array, and a * (b + c) for a product.",
    "NameError": "Check the spelling. If this is a function from another task, copy it in.",
    "is out of bounds": "Python counts from 0, so n entries have the positions 0 to n - 1.",
    "could not be broadcast": "Two arrays have different sizes. Print the .shape of each.",
}


def _equal(values: Any, target: Any, tolerance: float = 1e-6) -> bool:
    target = np.asarray(target, float)
    near_zero = 1e-9 * abs(target).max()
    return values.shape == target.shape and np.allclose(values, target, tolerance, near_zero)


def _distances(draws: Any, right: Data) -> Any:
    """How many standard errors the mean, the log of the sd and some shares lie from the right ones.

    ``right`` was itself found from draws, so its error counts too. ``memory`` is how many draws of
    a Markov chain are worth one independent draw, at most.
    """
    p = np.array(right["shares"])
    with np.errstate(all="ignore"):
        gaps = [(draws.mean() - right["mean"]) / right["sd"], np.log(draws.std() / right["sd"])]
    gaps += list((draws[:, None] <= right["points"]).mean(axis=0) - p)
    variances = np.array([1, (right["kurtosis"] - 1) / 4, *(p * (1 - p))])
    errors = np.sqrt(variances * right["memory"] * (1 / len(draws) + 2 / right["count"]))
    return np.clip(np.nan_to_num(gaps, nan=1e9), -1e9, 1e9) / errors
