"""A topic that is worked by the assignments' own solutions, on a portfolio of four years."""

import functools
import re
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from bayesreserve.teaching.course import solutions
from bayesreserve.teaching.course.exam_questions import _triangle
from bayesreserve.teaching.course.portfolios import Draws, Portfolio
from bayesreserve.teaching.course.working import Working, put
from bayesreserve.teaching.toolkit.markup import inline
from bayesreserve.triangle import Triangle
from practice.arithmetic import written
from practice.catalogue import Topic

YEARS = range(2021, 2025)
#: A step's words, and for each of its values a label, the arithmetic and the result, as HTML.
Step = tuple[str, list[tuple[str, str, str]]]


class Line(NamedTuple):
    """A number or a row of them, with its arithmetic: ``how``, with the ``parts`` put in."""

    words: str
    value: Any
    how: str = ""
    parts: tuple[Any, ...] = ()
    slips: Any = None


@dataclass
class Recorded(Working):
    """A working that keeps each given number and each line under its name."""

    lines: dict[str, Line] = field(default_factory=dict)

    def keep(self, value: Any) -> Any:
        """As in ``Working``, but a single number is spared NumPy's slow loop."""
        if self.digits is not None and isinstance(value, float):
            return np.float64(f"{value:.{self.digits}g}")
        return super().keep(value)

    def give(self, text: str, **values: Any) -> None:
        self.lines |= {name: Line(name, value) for name, value in values.items()}

    def note(self, what: str, value: Any, how: str = "", *parts: Any, slips: Any = None) -> Any:
        self.lines[what.partition(", ")[0]] = Line(what, value, how, parts, slips)
        return self.keep(value)

    def ask(
        self,
        name: str,
        formula: str,
        value: float,
        tolerance: float,
        slips: Any = None,
        exact: float | None = None,
    ) -> Any:
        """The formula's words follow the name, unless they begin with a capital."""
        words, _, how = formula.partition(": ")
        words = words if words[:1].isupper() else f"{name}, {words}"
        self.lines[name] = Line(words, value, how, (), slips)
        return self.keep(value)


@functools.cache
def portfolio(number: int, scale: float = 1) -> Portfolio:
    """The exam's kind of triangle, with premiums whose plan is a little off the payments."""
    draw = Draws(f"practice:portfolio {number}")
    C, ratio = scale * _triangle(draw).values, draw.pick(0.6, 0.85, 0.05)
    level = C[0, -1] / C[0, 0] / ratio * draw.pick(0.85, 1.15, 0.3)
    premium = [round(first * level * draw.uniform(0.95, 1.05), -1) for first in C[:, 0]]
    # A student's own seed is never negative, so none of their further draws is one of these.
    return Portfolio("", Triangle(C, origins=YEARS), pd.Series(premium), ratio, 0, -1 - number)


@functools.cache
def _lines(
    functions: str, data: Portfolio, digits: int | None, **options: float
) -> dict[str, Line]:
    working = Recorded(digits)
    for name in functions.split(", "):
        getattr(solutions, name)(data, working, **options)
    return working.lines


def _labels(name: str, size: int) -> tuple[str, list[str]]:
    """What a row runs over, by the subscript in its name, and the label of each of its values."""
    if "_j" in name:
        kind = "Development year" if size == len(YEARS) else "Period"
        return f"{kind} j", [str(j) for j in range(size)]
    if "_t" in name or "_l" in name:
        return "Year t" if "_t" in name else "Rank", [str(t + 1) for t in range(size)]
    return "Accident year", [str(year) for year in YEARS[:size]]


def _one_year(name: str) -> tuple[str, int | None]:
    """``paid of 2024`` is one accident year of the row ``paid``."""
    row, _, year = name.rpartition(" of ")
    return (row, YEARS.index(int(year))) if year.isdigit() else (name, None)


@functools.cache
def _html(text: str) -> str:
    text = text.replace("²", "^2").replace(", or ", " = ")
    return inline(text.replace(" - ", " − ").replace("(-", "(−").replace("≤ -", "≤ −"))


def _step(name: str, line: Line) -> Step:
    def entry(label: str, value: float, parts: Any) -> tuple[str, str, str]:
        how = re.sub(r"(?<![\w√])\(([\d.,]+)\)", r"\1", put(line.how, *parts))
        how = re.sub(r"^0 × 1 \+ |^1 × | × 1$", "", how)  # the start of a running product or sum
        return label, "" if how == written(value) else _html(how), written(value)

    words = _html(line.words[0].upper() + line.words[1:])
    if not np.ndim(line.value):
        return words, [entry("", line.value, line.parts)]
    kind, labels = _labels(name, len(line.value))
    kind = kind.removesuffix(" j").removesuffix(" t").replace("Accident year", "")
    return words, [
        entry(f"{kind} {label}".strip(), x, [p if np.isscalar(p) else p[k] for p in line.parts])
        for k, (label, x) in enumerate(zip(labels, line.value, strict=True))
    ]


@dataclass(frozen=True)
class Solved:
    """One portfolio. ``given`` has the function's options, and the ``scale`` of the amounts."""

    topic: Topic
    given: dict[str, float]
    data: Portfolio

    def lines(self, digits: int | None = None) -> dict[str, Line]:
        options = {name: int(x) for name, x in self.given.items() if name != "scale"}
        return _lines(self.topic.solution, self.data, digits, **options)

    def answer(self, digits: int | None = None) -> float:
        return float(Recorded(digits).keep(self.lines(digits)[self.topic.item].value))

    def slips(self) -> dict[str, float]:
        slips = self.lines()[self.topic.item].slips or {}
        return {words: float(x) for words, x in slips.items()}

    def value(self, name: str) -> Any:
        """A line's value, or a part of the portfolio."""
        data, (row, year) = self.data, _one_year(name)
        if year is not None:
            return self.value(row)[year]
        if name in self.lines():
            return self.lines()[name].value
        paid = data.paid.latest_values
        own = {"paid": paid, "all paid": paid.sum(), "loss ratio": data.loss_ratio}
        return {**own, "premium": data.premium.to_numpy(), **self.given}[name]

    def tables(self) -> list[list[list[str]]]:
        """The triangle and the given rows, where the topic shows them."""
        tables = []
        if self.topic.triangle:
            rows = [
                [str(year), *("" if np.isnan(x) else written(x) for x in row)]
                for year, row in zip(YEARS, self.data.paid.values, strict=True)
            ]
            tables.append([["Development year", *"0123"], *rows])
        for table in self.topic.columns:
            names = list(table.values())
            columns = [[written(x) for x in self.value(name)] for name in names]
            kind, labels = _labels(names[0], len(columns[0]))
            tables.append([[kind, *table], *map(list, zip(labels, *columns, strict=True))])
        return tables

    def working(self) -> list[Step]:
        steps = []
        for name in (*self.topic.through, self.topic.item):
            row, year = _one_year(name)
            words, values = _step(row, self.lines()[row])
            steps.append((words, values if year is None else [values[year]]))
        return steps
