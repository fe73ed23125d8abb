"""Reasons for a failure that show only in the sheet as a whole."""

import re
from collections.abc import Iterator

from ...errors import DataError
from .amounts import Unreadable
from .columns import is_named
from .margins import is_record
from .sheet import MOST_SEARCHED, MOST_TITLE_ROWS, Options, Sheet, address, corners


def require_table_near_top(sheet: Sheet, options: Options) -> None:
    """Refuse a table that begins further down than a header is looked for."""
    if len(sheet.rows) <= MOST_TITLE_ROWS or any(map(is_record, sheet.rows[:MOST_TITLE_ROWS])):
        return
    first = next((r for r, row in enumerate(sheet.rows[:5000]) if is_record(row)), 0)
    top = first - (sum(cell != "" for cell in sheet.rows[first - 1]) > 2)  # a header of words
    if top >= MOST_TITLE_ROWS:
        left = corners(options.cells)[2]
        ends = (
            address(sheet.lines[top], left),
            address(sheet.lines[-1], left + len(sheet.rows[0]) - 1),
        )
        raise DataError(
            f"The table begins on line {sheet.lines[top]}, below more than the limit of "
            f'{MOST_TITLE_ROWS - 1} rows of titles. Pass cells="{":".join(ends)}".'
        )


def with_cause(error: str, causes: list[str]) -> str:
    """A message led by the first of the ``causes`` that it does not already end with.

    If both name the same option they agree, and the message's other suggestions are dropped.
    """
    cause = next((cause for cause in causes if not error.endswith(cause[-60:])), None)
    if cause is None:
        return error
    if any(option in error for option in re.findall(r"\w+=", cause)):
        return f"{error.partition('. ')[0]}. {cause}"
    return f"{cause} Otherwise: {error}"


def formulas_with_no_result(sheet: Sheet) -> Iterator[str]:
    """The first cell that a workbook has not calculated, unless it is in a total or the like."""
    if not sheet.rows or len(sheet.rows) * len(sheet.rows[0]) > MOST_SEARCHED:
        return
    for row in sheet.rows:
        for c, cell in enumerate(row):
            if isinstance(cell, Unreadable):
                labels = [*row[:3], *(above[c] for above in sheet.rows[:10])]
                if not any(is_named(label, "summary", "aside") for label in labels):
                    yield f"A cell {cell}"
                    return
