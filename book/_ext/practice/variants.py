"""A topic's sets of numbers, each with its question, its working and its rules for marking."""

import functools
import itertools
import math
import re
from dataclasses import dataclass, field
from typing import Any

from bayesreserve.teaching.course.portfolios import Draws
from bayesreserve.teaching.exercises.question import Question, Rule
from bayesreserve.teaching.toolkit.markup import inline
from outline.contents import OutlineError
from practice.arithmetic import evaluate, put_in, written
from practice.catalogue import Topic
from practice.solved import Solved, Step, portfolio

SETS = 24
_ATTEMPTS = 1000
_TRIANGLE = """\
Development year | 0 | 1 | 2 | 3
2021 | $A0 | $A1 | $A2 | $A3
2022 | $B0 | $B1 | $B2 |
2023 | $C0 | $C1 | |
2024 | $D0 | | |"""


@dataclass(frozen=True)
class Stated:
    """One set of numbers of a topic that states its own steps."""

    topic: Topic
    given: dict[str, float]
    _worked: dict[int | None, dict[str, float]] = field(default_factory=dict)

    def values(self, digits: int | None = None) -> dict[str, float]:
        """The given numbers, and the result of each step."""
        if digits not in self._worked:
            values = dict(self.given)
            for _, name, line in _steps(self.topic.steps):
                values[name] = evaluate(line, values, digits)
            self._worked[digits] = values
        return self._worked[digits]

    def answer(self, digits: int | None = None) -> float:
        return self.values(digits)["answer"]

    def slips(self) -> dict[str, float]:
        values = self.values()
        return {words: float(evaluate(line, values)) for words, line in _lines(self.topic.slips)}

    def value(self, name: str) -> float:
        return self.given[name]

    def tables(self) -> list[list[list[str]]]:
        return [_cells(_TRIANGLE)] if self.topic.given == "triangle" else []

    def working(self) -> list[Step]:
        numbers = {name: written(value) for name, value in self.values().items()}
        return [
            (inline(words), [("", inline(put_in(line, numbers)), numbers[name])])
            for words, name, line in _steps(self.topic.steps)
        ]


Variant = Stated | Solved


def rules(variant: Variant) -> list[Rule]:
    slips = {message: wrong.__float__ for message, wrong in variant.slips().items()}
    *found, _ = Question(variant.answer, slips, variant.topic.tolerance).rules()
    return [*found, ("Not yet. Check each step, or open the working.", None, 0.0)]


def question(variant: Variant) -> str:
    """The question and its tables, as HTML."""

    def number(found: re.Match[str]) -> str:
        value = variant.value(found[1] or found[2])
        return written(100 * value if found[3] else value) + found[3]

    def fill(text: str) -> str:
        return inline(re.sub(r"\$(?:(\w+)|\{(.+?)\})(%?)", number, text.strip()))

    html = f"<p>{fill(variant.topic.question)}</p>"
    for table in filter(None, [*variant.tables(), _cells(variant.topic.table)]):
        rows = (
            "".join(f"<{tag}>{fill(cell)}</{tag}>" for cell in row)
            for n, row in enumerate(table)
            for tag in ["td" if n else "th"]
        )
        html += f"<table>{''.join(f'<tr>{row}</tr>' for row in rows)}</table>"
    return html


def _cells(table: str) -> list[list[str]]:
    return [row.split("|") for row in table.splitlines()]


def _lines(text: str) -> list[list[str]]:
    return [line.rsplit(" | ", 1) for line in text.splitlines()]


@functools.cache
def _steps(text: str) -> list[tuple[str, str, str]]:
    *steps, (words, last) = _lines(text)
    named = [(what, *line.split(" = ")) for what, line in steps]
    return [*((what, name, line) for what, name, line in named), (words, "answer", last)]


def _draw(topic: Topic, draws: Draws, number: int) -> Variant:
    if topic.given == "triangle":
        C = portfolio(number).paid.values
        cells = {f"{row}{j}": float(C[i, j]) for i, row in enumerate("ABCD") for j in range(4 - i)}
        return Stated(topic, cells)
    given: dict[str, float] = {}
    for name, line in (each.split(" = ") for each in topic.given.split("; ") if each):
        given[name] = round(evaluate(line, {**given, "pick": draws.pick}), 10)
    if topic.solution:
        return Solved(topic, given, portfolio(number, given.get("scale", 1)))
    return Stated(topic, given)


def _is_fair(variant: Variant) -> bool:
    """Four-digit working is accepted with room to spare, and no two answers can be confused."""
    topic, answer = variant.topic, variant.answer()
    return (
        (isinstance(variant, Solved) or evaluate(topic.need, variant.values()))
        and not any(
            math.isclose(a, b, rel_tol=2.2 * topic.tolerance)
            for a, b in itertools.combinations([answer, *variant.slips().values()], 2)
        )
        and abs(variant.answer(digits=4) - answer) < 0.6 * topic.tolerance * abs(answer)
    )


def variants(topic: Topic) -> list[Variant]:
    """The same ``SETS`` sets in every build, all with different answers."""
    # The streams of a lecturer's assignments and exam are named by a number, so none is this one.
    draws = Draws(f"practice:{topic.id}")
    found: dict[str, Variant] = {}
    for number in range(_ATTEMPTS):
        try:
            variant = _draw(topic, draws, number)
            if (key := f"{variant.answer():.4g}") not in found and _is_fair(variant):
                if not found:  # so that a misspelt name is reported here
                    question(variant)
                    variant.working()
                found[key] = variant
        except (
            ArithmeticError,
            AttributeError,
            KeyError,
            SyntaxError,
            TypeError,
            ValueError,
        ) as error:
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
        "messages": [message for message, _, _ in rules(sets[0])],
        "sets": [
            {
                "question": question(each),
                "working": each.working(),
                "rules": [[x and float(f"{x:.10g}"), within] for _, x, within in rules(each)],
            }
            for each in sets
        ],
    }
