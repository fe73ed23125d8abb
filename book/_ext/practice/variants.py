"""A topic's sets of numbers, each with its question, its working and its rules for marking."""

import itertools
import math
import re
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from bayesreserve.teaching.course.exam_questions import _triangle
from bayesreserve.teaching.course.portfolios import Draws
from bayesreserve.teaching.course.working import shown
from bayesreserve.teaching.exercises.question import Question, Rule
from bayesreserve.teaching.toolkit.markup import inline
from outline.contents import OutlineError
from practice.arithmetic import evaluate, put_in
from practice.catalogue import Topic

SETS = 24
_ATTEMPTS = 1000
_TRIANGLE = """\
Development year | 0 | 1 | 2 | 3
2021 | $A0 | $A1 | $A2 | $A3
2022 | $B0 | $B1 | $B2 |
2023 | $C0 | $C1 | |
2024 | $D0 | | |"""


@dataclass(frozen=True)
class Variant:
    """One set of numbers. ``values`` has those that are given and the steps' results, by name."""

    topic: Topic
    given: dict[str, float]
    values: dict[str, float]
    slips: dict[str, float]

    @property
    def answer(self) -> float:
        return self.values["answer"]

    def rules(self) -> list[Rule]:
        slips = {message: wrong.__float__ for message, wrong in self.slips.items()}
        *rules, _ = Question(lambda: self.answer, slips, self.topic.tolerance).rules()
        return [*rules, ("Not yet. Check each step, or open the working.", None, 0.0)]

    def question(self) -> str:
        """The question and its table, as HTML."""

        def fill(text: str) -> str:
            def number(found: re.Match[str]) -> str:
                return _written(self.given[found[1]] * (100 if found[2] else 1)) + found[2]

            return inline(re.sub(r"\$(\w+)(%?)", number, text.strip()))

        table = _TRIANGLE if self.topic.given == "triangle" else self.topic.table
        rows = [
            "".join(f"<{tag}>{fill(cell)}</{tag}>" for cell in row.split("|"))
            for n, row in enumerate(table.splitlines())
            for tag in ["td" if n else "th"]
        ]
        body = "".join(f"<tr>{row}</tr>" for row in rows)
        return f"<p>{fill(self.topic.question)}</p>" + (body and f"<table>{body}</table>")

    def working(self) -> list[tuple[str, str, str]]:
        """Each step in words, with the numbers put in, and its result, as HTML."""
        numbers = {name: _written(value) for name, value in self.values.items()}
        return [
            (inline(words), inline(put_in(line, numbers)), numbers[name])
            for words, name, line in _steps(self.topic)
        ]


def _written(value: float) -> str:
    text = shown(value)
    return (f"{Decimal(text):f}" if "e" in text else text).replace("-", "−")


def _lines(text: str) -> list[list[str]]:
    return [line.rsplit(" | ", 1) for line in text.splitlines()]


def _steps(topic: Topic) -> list[tuple[str, str, str]]:
    *steps, (words, last) = _lines(topic.steps)
    named = [(what, *line.split(" = ")) for what, line in steps]
    return [*((what, name, line) for what, name, line in named), (words, "answer", last)]


def _draw(topic: Topic, draws: Draws) -> dict[str, float]:
    if topic.given == "triangle":
        C = _triangle(draws).values
        return {f"{row}{j}": float(C[i, j]) for i, row in enumerate("ABCD") for j in range(4 - i)}
    given: dict[str, float] = {}
    for name, line in (each.split(" = ") for each in topic.given.split("; ")):
        given[name] = round(evaluate(line, {**given, "pick": draws.pick}), 10)
    return given


def work(topic: Topic, given: dict[str, float], digits: int | None = None) -> dict[str, float]:
    """The given numbers, and the result of each step."""
    values = dict(given)
    for _, name, line in _steps(topic):
        values[name] = evaluate(line, values, digits)
    return values


def _is_fair(variant: Variant) -> bool:
    """Four-digit working is accepted with room to spare, and no two answers can be confused."""
    topic, answers = variant.topic, [variant.answer, *variant.slips.values()]
    rounded = work(topic, variant.given, digits=4)["answer"]
    return (
        evaluate(topic.need, variant.values)
        and abs(rounded - variant.answer) < 0.6 * topic.tolerance * abs(variant.answer)
        and not any(
            math.isclose(a, b, rel_tol=2.2 * topic.tolerance)
            for a, b in itertools.combinations(answers, 2)
        )
    )


def variants(topic: Topic) -> list[Variant]:
    """The same ``SETS`` sets in every build, all with different answers."""
    # The streams of a lecturer's assignments and exam are named by a number, so none is this one.
    draws, found = Draws(f"practice:{topic.id}"), {}
    for _ in range(_ATTEMPTS):
        try:
            given = _draw(topic, draws)
            values = work(topic, given)
            slips = {words: float(evaluate(line, values)) for words, line in _lines(topic.slips)}
            if _is_fair(variant := Variant(topic, given, values, slips)):
                variant.question()
                found[f"{variant.answer:.4g}"] = variant
        except (ArithmeticError, KeyError, SyntaxError, TypeError, ValueError) as error:
            message = f"The practice topic {topic.id} cannot be worked: {error!r}"
            raise OutlineError(message) from None
        if len(found) == SETS:
            return list(found.values())
    raise OutlineError(
        f"The practice topic {topic.id} has only {len(found)} fair sets of numbers, and needs "
        f"{SETS}. Widen its ranges, or move its slips further from the answer."
    )


def as_data(topic: Topic) -> dict[str, Any]:
    """What practice.js needs. A rule's message is the same in every set, so it is sent once."""
    sets = variants(topic)
    return {
        "messages": [message for message, _, _ in sets[0].rules()],
        "sets": [
            {
                "question": each.question(),
                "working": each.working(),
                "rules": [[x and float(f"{x:.10g}"), within] for _, x, within in each.rules()],
            }
            for each in sets
        ],
    }
