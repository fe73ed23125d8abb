"""Exercises that check themselves. Each chapter has a module here with its ``QUESTIONS``."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from html import escape
from importlib import import_module
from pkgutil import iter_modules
from typing import Any

import numpy as np

from ..._checks import number, of_kind
from .question import CORRECT, Question, mark

_ADDED: dict[str, Question] = {}


def chapters() -> list[str]:
    """The prefixes of the exercises' keys."""
    return [module.name for module in iter_modules(__path__) if module.name != "question"]


def questions(chapter: str) -> dict[str, Question]:
    """A chapter's numerical exercises, by key."""
    own = {key: question for key, question in _ADDED.items() if key.startswith(f"{chapter}-")}
    return own | (import_module(f".{chapter}", __name__).QUESTIONS if chapter in chapters() else {})


def add_question(
    key: str, answer: float, slips: Mapping[str, float] | None = None, *, tolerance: float = 6e-4
) -> None:
    """Set a numerical exercise of your own, which :func:`check` and the site's box then mark.

    Parameters
    ----------
    key : str
        Two or more words joined by hyphens, such as ``"mine-ratio"``, and not one of the book's.
    answer : float
    slips : dict, optional
        For each usual mistake, what to tell the student and the wrong answer that earns it.
    tolerance : float
        Relative. The default accepts four significant digits.

    Examples
    --------
    >>> add_question("mine-ratio", 150 / 100, {"Divide the later by the earlier.": 100 / 150})
    >>> check("mine-ratio", 0.6667)
    Not yet. Divide the later by the earlier.
    """
    if not re.fullmatch(r"\w+(-\w+)+", of_kind(key, "key", str, "text")):
        raise ValueError(f'The key {key!r} must be words joined by hyphens, as in "mine-ratio".')
    if key.startswith("write-"):
        raise ValueError('Keys that begin with "write-" are for coding tasks: choose another.')
    if key not in _ADDED and key in questions(key.partition("-")[0]):
        raise ValueError(f"The book has an exercise with the key {key!r}: choose another.")
    of_kind(slips, "slips", Mapping | None, "a dict from each message to its wrong answer")
    right, tolerance = number(answer, "answer"), number(tolerance, "tolerance")
    if not 0 < tolerance < 1:
        raise ValueError(f"tolerance is a share of the answer, such as 0.01, and not {tolerance}.")
    wrong = {text: number(value, f"The slip {text!r}") for text, value in (slips or {}).items()}
    for text, value in wrong.items():
        if math.isclose(value, right, rel_tol=tolerance):
            raise ValueError(f"The slip {text!r} gives the right answer, to within the tolerance.")
    earned = {text: partial(float, value) for text, value in wrong.items()}
    _ADDED[key] = Question(partial(float, right), earned, tolerance)


@dataclass(frozen=True, repr=False)
class Feedback:
    """Whether an answer is right, and a message that says what to look at if it is not."""

    correct: bool
    message: str
    details: str = ""  # code that repeats the call on which a function went wrong

    def __bool__(self) -> bool:
        return self.correct

    def __repr__(self) -> str:
        return self.message + f"\n\nTo repeat that call:\n\n{self.details}" * bool(self.details)

    def _repr_html_(self) -> str:
        kind, colour = ("right", "#009E73") if self.correct else ("wrong", "#D55E00")
        text = escape(self.message).replace("\n", "<br>")
        call = f"<p>To repeat that call:</p><pre>{escape(self.details)}</pre>" * bool(self.details)
        return (
            f'<p class="br-feedback br-{kind}" style="border-left:4px solid {colour};'
            f'padding-left:0.6em">{text}</p>{call}'
        )


def check(key: str, answer: Any) -> Feedback:
    """Mark a numerical answer without showing the right one, or try a function on several inputs.

    Parameters
    ----------
    key : str
        The key that the exercise gives, such as ``"primer-factor"`` or ``"write-mack"``.
    answer : float or function
        Four significant digits are enough, unless the exercise says otherwise. For a key that
        begins with ``write-``, the function itself.

    Returns
    -------
    Feedback
        True if the answer is right. Its message names the slip, if it is a usual one. For a
        function it also gives the input on which that went wrong.
    """
    of_kind(key, "key", str, "the text that the exercise gives")
    if key.startswith("write-"):
        from ..coding import checker, worked_out  # which imports most of the models

        return Feedback(*checker.judge(worked_out(key), answer))
    question = questions(key.partition("-")[0]).get(key)
    if question is None:
        raise ValueError(
            f"There is no exercise with the key {key!r}. Copy it from the exercise, and run the "
            "cells above this one."
        )
    if answer is None or answer is ...:
        return Feedback(False, "No answer yet: put yours in place of the dots.")
    given = np.asarray(answer)
    if given.size != 1 or given.dtype.kind not in "fiu" or not np.isfinite(given).all():
        return Feedback(False, "The answer should be a single finite number.")
    message = mark(question.rules(), float(given.item()))
    return Feedback(message == CORRECT, message)
