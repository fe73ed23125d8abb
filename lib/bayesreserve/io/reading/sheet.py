"""What the stages of reading hand to each other: the limits, the options and a grid of cells."""

import math
import re
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime
from decimal import Decimal
from numbers import Real
from typing import Any, TypeAlias

import pandas as pd

from ..._checks import flag, of_kind, one_of
from ...errors import DataError

MOST_BYTES = 50_000_000
MOST_UNPACKED_BYTES = 100_000_000
MOST_LINES = 1_100_000
MOST_CELLS = 5_000_000
MOST_PERIODS = 1_000
#: In a list of payments: enough for every day of a century.
MOST_DATES = 40_000
#: How far down a file the header is looked for.
MOST_TITLE_ROWS = 100
#: A larger sheet is not searched for the cause of a failure, so that a refusal stays quick.
MOST_SEARCHED = 200_000
#: Room beside the amounts for labels, premiums and totals.
_SPARE_COLUMNS = 10

MONTHS_IN = {"year": 12, "half-year": 6, "quarter": 3, "month": 1}
_CORNER = r"\$?([A-Z]{0,3})\$?([1-9]\d{0,6})?"

#: Trimmed text, with "" for a blank; or a number or date that a workbook or DataFrame has typed.
Cell: TypeAlias = str | float | date
Row: TypeAlias = list[Cell]


@dataclass(frozen=True, kw_only=True)
class Options:
    """The options of ``read_triangle``, which describes them. None leaves a thing to detection."""

    incremental: bool = False
    sheet: str | int | None = None
    encoding: str | None = None
    delimiter: str | None = None
    decimal: str | None = None
    layout: str | None = None
    header: bool | None = None
    origin_labels: bool | None = None
    by: str | None = None
    origin: str | int | Sequence[str | int] | None = None
    development: str | int | Sequence[str | int] | None = None
    value: str | int | None = None
    premium: str | int | None = None
    where: Mapping[Any, Any] | None = None
    future_zeros: bool | None = None
    missing_is_zero: bool = False
    missing: str | None = None
    cells: str | None = None
    as_at: Any = None
    add_up: bool = False
    period: str | None = None

    def __post_init__(self) -> None:
        choices = {
            "decimal": (".", ","),
            "layout": ("wide", "long"),
            "by": ("age", "valuation"),
            "missing": ("zero", "unchanged", "unknown"),
            "period": tuple(MONTHS_IN),
        }
        for name, allowed in choices.items():
            if getattr(self, name) is not None:
                one_of(getattr(self, name), name, allowed)
        flags = "incremental header origin_labels future_zeros missing_is_zero add_up"
        for name in flags.split():
            if getattr(self, name) is not None:
                flag(getattr(self, name), name)
        for name in ("sheet", "origin", "development", "value", "premium"):
            given = getattr(self, name)
            pair = name in ("origin", "development") and isinstance(given, list | tuple)
            if pair and len(given) != 2:
                raise ValueError(f"{name} must be one column, or a year's and a month's.")
            for each in given if pair else [given]:
                of_kind(each, name, Hashable, "a name, or a position from 0")
        of_kind(self.encoding, "encoding", str | None, "the name of a text encoding")
        mark = self.delimiter
        if mark is not None and (not isinstance(mark, str) or len(mark) != 1 or mark in '"\r\n'):
            raise ValueError(f"delimiter must be one character, such as ';', not {mark!r}.")
        if self.where is not None and not isinstance(self.where, Mapping):
            raise ValueError("where must map columns to values, as in where={'company': 353}.")
        if self.layout == "wide" and (self.development, self.value) != (None, None):
            raise ValueError("development and value name the columns of a long table only.")

    @property
    def blanks(self) -> str | None:
        """What a blank in the past means, by either of the options that say so."""
        return self.missing or ("zero" if self.missing_is_zero else None)

    @property
    def fills(self) -> bool:
        """Whether a blank in the past means that nothing was paid."""
        return self.blanks in ("zero", "unchanged")


class Misfit(str):
    """A doubt so grave that no message may advise the options that led to it."""

    __slots__ = ()


@dataclass
class Log:
    """What was found in reading: facts by name, remarks, and doubts that deserve a warning.

    ``causes`` are things that would explain a failure, and lead its message if there is one.
    ``errors`` describe the cells that hold spreadsheet errors, which matter only in the past.
    """

    facts: dict[str, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)
    causes: list[str] = field(default_factory=list)
    errors: list[str] = field(default_factory=list)

    def skipped(self, what: str, items: list[str]) -> None:
        """Record rows or columns that were left out."""
        if items:
            self.notes.append(f"Skipped {what}: {listing(items)}.")


@dataclass(frozen=True)
class Sheet:
    """The rows that are not empty, all of one width, with their line numbers in the source."""

    rows: list[Row]
    lines: list[int]

    @classmethod
    def of(cls, numbered_rows: Iterable[tuple[int, Row]]) -> "Sheet":
        """Drop empty rows and the empty margins, and pad short rows."""
        rows, lines, width = [], [], 0
        for line, row in numbered_rows:
            while row and row[-1] == "":
                row.pop()
            if row:
                rows.append(row)
                lines.append(line)
                width = max(width, len(row))
                require_within(len(rows) * width, MOST_CELLS, "cells")
                filled = len(row) - row.count("")  # so that the rest need not be read
                require_within(filled - _SPARE_COLUMNS, MOST_PERIODS, "development periods")
        for row in rows:
            row.extend([""] * (width - len(row)))
        return cls(rows, lines)

    def take(self, positions: Iterable[int]) -> "Sheet":
        """Some of the rows."""
        chosen = list(positions)
        return Sheet([self.rows[r] for r in chosen], [self.lines[r] for r in chosen])

    def below(self, r: int) -> "Sheet":
        """The rows from position r on."""
        return Sheet(self.rows[r:], self.lines[r:])

    def column(self, c: int) -> Row:
        """The cells of one column."""
        return [row[c] for row in self.rows]

    def describe(self, r: int) -> str:
        """A row by its line number and first cell, for messages."""
        return f"line {self.lines[r]} ({quote(next(c for c in self.rows[r] if c != ''))})"


def corners(cells: Any) -> tuple[int, int, int, int | None]:
    """The first and last line of a block such as "A2:G8", and the slice bounds of its columns."""
    if cells is None:
        return 1, 2 * MOST_LINES, 0, None
    match = re.fullmatch(f"{_CORNER}:{_CORNER}", str(cells).upper().replace(" ", ""))
    if match and any(match.groups()):
        left, right = (
            sum((ord(x) - 64) * 26**k for k, x in enumerate(match[g][::-1])) for g in (1, 3)
        )
        top, bottom = int(match[2] or 1), int(match[4] or 2 * MOST_LINES)
        if top <= bottom and left <= (right or left):
            return top, bottom, max(left - 1, 0), right or None
    raise ValueError(
        f'cells must give the top left and bottom right of a block, as in "A2:G8", not {cells!r}.'
    )


def block(rows: Iterable[tuple[int, Row]], cells: str | None) -> Iterator[tuple[int, Row]]:
    """The part of some numbered rows that ``cells`` names. Later rows are not read."""
    top, bottom, left, right = corners(cells)
    for line, row in rows:
        if line > bottom:
            return
        if line >= top:
            yield line, row[left:right]


def address(line: int, c: int) -> str:
    """A cell as a spreadsheet names it, from its line and its column's position from 0."""
    letters = ""
    while c >= 0:
        letters, c = chr(65 + c % 26) + letters, c // 26 - 1
    return f"{letters}{line}"


def what_blanks_mean(incremental: bool, leading: bool = False, latest: bool = False) -> str:
    """The readings of a hole, and when each applies.

    ``leading`` says that no amount comes before any hole; ``latest``, that none follows some hole.
    """
    if incremental:
        return (
            'If a blank, a dash or an absent row means that nothing was paid, pass missing="zero". '
            "If the amount was never recorded, the later totals are not known: read cumulative "
            "amounts instead, or leave out that origin and the older ones."
        )
    nothing = 'in that period, so that the total stood still, pass missing="unchanged"'
    if leading:
        nothing = 'up to then, pass missing="zero"'
    if latest:
        return f"An origin's latest amount must be known. If nothing was paid {nothing}."
    return (
        f'If the amount was never recorded, pass missing="unknown". If nothing was paid {nothing}.'
    )


def require_within(size: float, limit: int, unit: str) -> None:
    """Refuse a source that is over one of the limits."""
    if size > limit:
        raise DataError(
            f"The data are too large: they have more than the limit of {limit:,} {unit}. "
            "Cut them down to the one triangle that you need."
        )


def as_cell(value: Any) -> Cell:
    """A value from a workbook or a DataFrame, as one of the three kinds of cell."""
    if value is None or value is pd.NA or value is pd.NaT:
        return ""
    if isinstance(value, Real | Decimal) and not isinstance(value, bool):
        return "" if math.isnan(value) else float(value)
    if isinstance(value, date):
        return value.date() if isinstance(value, datetime) else value
    return trimmed(str(value))


def text_of(cell: Any) -> str:
    """A cell as the user would write it."""
    return str(int(cell)) if isinstance(cell, float) and cell.is_integer() else str(cell)


def quote(cell: Any) -> str:
    """A cell in quotation marks, cut short if it is long."""
    text = text_of(cell)
    return repr(text if len(text) <= 40 else text[:37] + "...")


def listing(items: list[str], most: int = 8) -> str:
    """The first few items, and a count of the rest."""
    return ", ".join(items[:most]) + (f" and {len(items) - most:,} more" * (len(items) > most))


def trimmed(text: str) -> str:
    """Text without the spaces, visible or not, that spreadsheets leave around it."""
    if text.isascii():
        return text.strip()
    return re.sub("[\u200b\u200e\u200f\u2060\ufeff]", "", text).strip()
