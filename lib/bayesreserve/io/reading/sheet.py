"""What the stages of reading hand to each other: the limits, the options and a grid of cells."""

import re
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, field
from datetime import date
from typing import Any, TypeAlias

from ..._checks import flag, of_kind, one_of
from ...errors import DataError

MOST_BYTES = 50_000_000
MOST_UNPACKED_BYTES = 100_000_000
MOST_LINES = 1_100_000
MOST_CELLS = 5_000_000
MOST_PERIODS = 1_000
#: How far down a file the header is looked for.
MOST_TITLE_ROWS = 100
#: Room beside the amounts for labels, premiums and totals.
_SPARE_COLUMNS = 10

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
    origin: str | int | None = None
    development: str | int | None = None
    value: str | int | None = None
    premium: str | int | None = None
    where: Mapping[Any, Any] | None = None
    future_zeros: bool | None = None
    missing_is_zero: bool = False

    def __post_init__(self) -> None:
        choices = {"decimal": (".", ","), "layout": ("wide", "long"), "by": ("age", "valuation")}
        for name, allowed in choices.items():
            if getattr(self, name) is not None:
                one_of(getattr(self, name), name, allowed)
        for name in ("incremental", "header", "origin_labels", "future_zeros", "missing_is_zero"):
            if getattr(self, name) is not None:
                flag(getattr(self, name), name)
        for name in ("sheet", "origin", "development", "value", "premium"):
            of_kind(getattr(self, name), name, Hashable, "a name, or a position from 0")
        of_kind(self.encoding, "encoding", str | None, "the name of a text encoding")
        mark = self.delimiter
        if mark is not None and (not isinstance(mark, str) or len(mark) != 1 or mark in '"\r\n'):
            raise ValueError(f"delimiter must be one character, such as ';', not {mark!r}.")
        if self.where is not None and not isinstance(self.where, Mapping):
            raise ValueError("where must map columns to values, as in where={'company': 353}.")
        if self.layout == "wide" and (self.development, self.value) != (None, None):
            raise ValueError("development and value name the columns of a long table only.")


@dataclass
class Log:
    """What was found in reading: facts by name, remarks, and doubts that deserve a warning."""

    facts: dict[str, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)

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


def require_within(size: float, limit: int, unit: str) -> None:
    """Refuse a source that is over one of the limits."""
    if size > limit:
        raise DataError(
            f"The data are too large: they have more than the limit of {limit:,} {unit}. "
            "Cut them down to the one triangle that you need."
        )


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
