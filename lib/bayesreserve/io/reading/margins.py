"""The edges of a wide table: is there a header, and are there origin labels?"""

import itertools
import re

import numpy as np

from ...errors import DataError
from .amounts import is_amount, is_missing
from .columns import is_named
from .periods import Periods, is_calendar, is_period, parse_periods
from .sheet import MOST_TITLE_ROWS, Cell, Row, Sheet, listing, quote, text_of


def is_age(cell: Cell) -> bool:
    """Whether a heading could be that of a development column."""
    return not is_named(cell, "premium", "summary", "aside") and is_period(cell)


def label_kind(cell: Cell) -> tuple[bool, str]:
    """What the labels of one run share: whether they are dates, and a form such as "a-0"."""
    return is_calendar(cell), re.sub(r"[^\W\d]+", "a", _shape(cell))


def is_data(row: Row) -> bool:
    """Whether a row holds amounts, and is not a title or a header of words."""
    amounts = sum(map(is_amount, row))
    words = sum(not is_missing(cell) for cell in row) - amounts
    return amounts >= 2 and (amounts > words or amounts > 3)


def is_record(row: Row) -> bool:
    """Whether a row has an amount and, beside it, another amount or a period."""
    filled = [cell for cell in row if cell != ""][:50]
    numbers = (cell for cell in filled if is_amount(cell) or is_period(cell))
    return any(map(is_amount, filled)) and len(list(itertools.islice(numbers, 2))) > 1


def find_header(sheet: Sheet, header: bool | None) -> tuple[int | None, int]:
    """The positions of the header, if there is one, and of the first row below it and any title."""
    rows = sheet.rows[:MOST_TITLE_ROWS]
    for r, row in enumerate(rows):
        if header is not False and _heads_periods(sheet, r, sure=bool(header)):
            second = r + 1 < len(rows) and _is_second_header(sheet, r + 1)
            return r + second, r + second + 1
        if is_data(row):
            break
    else:
        r = next((r for r, row in enumerate(rows) if any(map(is_amount, row))), 0)
    while r > 0 and _is_short_row(rows[r - 1], rows[r]):
        r -= 1
    if header is not False and r > 0:
        used = [c for c in range(len(rows[r])) if any(row[c] != "" for row in rows[r:])]
        if header or sum(rows[r - 1][c] != "" for c in used) >= max(2, len(used) - 2):
            return r - 1, r
    return (r, r + 1) if header else (None, r)


def _is_short_row(row: Row, below: Row) -> bool:
    """Whether a row with a single amount is the newest origin, put first, and not a title."""
    here, there = (sum(map(is_amount, cells)) for cells in (row, below))
    first = next(c for c, cell in enumerate(below) if cell != "")
    alike = _shape(row[first]) == _shape(below[first])
    return here > 0 and (alike or here + 1 == there)


def _heads_periods(sheet: Sheet, r: int, sure: bool) -> bool:
    """Whether a row is a header of ages or valuation dates."""
    below = [row for row in sheet.rows[r + 1 : r + 6] if any(map(is_amount, row))]
    if not below:
        return False
    left = min(next(c for c, cell in enumerate(row) if cell != "") for row in below)
    corner, *rest = sheet.rows[r][left:]
    ages = [cell for cell in rest if is_age(cell)]
    whole = parse_periods([corner, *ages]) if is_age(corner) else None
    if whole and len(whole.points) > len(ages) and (whole.usual_ages or _run_of_dates(whole)):
        return sure or _told_from_amounts(sheet, r, [corner, *ages])
    periods = parse_periods(ages)
    if periods is None or 2 * len(ages) < sum(map(is_amount, below[0])) - 4:
        return False
    labels = [row[left] for row in below]
    if any(_shape(corner) == _shape(label) != _shape("") for label in labels) and is_period(corner):
        return False
    if len(ages) == 1:
        return is_named(corner, "origin") and not is_data(sheet.rows[r + 1][left + 1 :])
    if not any(map(is_amount, ages)) or (is_named(corner, "origin") and not is_period(corner)):
        return True
    apart = corner == "" or (not is_period(corner) and is_period(labels[-1]) | is_period(labels[0]))
    if periods.usual_ages or _run_of_dates(periods):
        return sure or apart or _told_from_amounts(sheet, r, ages)
    return apart and not is_named(corner, "summary")


def _is_second_header(sheet: Sheet, r: int) -> bool:
    """Whether a row repeats the ages above it in another unit: 1, 2, 3, then months or years."""
    above, row = sheet.rows[r - 1 : r + 1]
    first = next((c for c, cell in enumerate(above) if is_age(cell)), 0)
    under = [b for a, b in zip(above, row, strict=True) if is_age(a)]
    periods = parse_periods(cell for cell in under if is_age(cell) or is_missing(cell))
    labelled = first > 0 and not any(map(is_period, row[:first]))
    apart = all(cell == "" for cell in row[:first]) or any(
        any(map(is_period, below[:first])) for below in sheet.rows[r + 1 : r + 3]
    )
    return bool(periods and (periods.usual_ages or _run_of_dates(periods)) and labelled and apart)


def _run_of_dates(periods: Periods) -> bool:
    return periods.calendar and periods.step in (1, 3, 6, 12) and periods.gap is None


def _shape(cell: Cell) -> str:
    return re.sub(r"\d+", "0", text_of(cell))


def _told_from_amounts(sheet: Sheet, r: int, ages: Row) -> bool:
    """Accept 1, 2, 3 as a header, unless it also makes a perfect first row of the triangle."""
    first, second = (sum(cell != "" for cell in row) for row in sheet.rows[r : r + 2])
    if first == second + 1 and all(map(is_amount, ages)):
        raise DataError(
            f"Line {sheet.lines[r]} ({listing([*map(text_of, ages)], 4)}) may be a header or the "
            "amounts of the oldest origin. Pass header=True or header=False."
        )
    return True


def first_column_is_labels(body: Sheet, c: int, headed_as_age: bool) -> bool:
    """Whether the first column holds origin labels, where no heading says that it does."""
    cells = [cell for cell in body.column(c) if cell != "" and not is_named(cell, "summary")]
    words = sum(not is_amount(cell) and not is_missing(cell) for cell in cells)
    if words > len(cells) / 2 and not headed_as_age:
        return True
    periods = parse_periods(cells)
    if periods is None or len(periods.points) < max(2, len(cells)):
        return False
    steps = np.diff([periods.start[cell] for cell in cells])
    in_order = bool((steps > 0).all() or (steps < 0).all())
    certain = in_order and (_run_of_dates(periods) or (periods.usual_ages and periods.step == 1))
    # A triangle's shortest row has one amount: it has two cells only if one is a label.
    room = all(sum(not is_missing(cell) for cell in row[c:]) > 1 for row in body.rows)
    if certain and room and not headed_as_age:
        return True
    wraps = bool((abs(steps) % 98 == 1).all())  # as in 98, 99, 00
    even = in_order and (periods.gap is None or periods.calendar or periods.step == 1)
    doubtful = certain and room if headed_as_age else certain or (room and (even or wraps))
    if doubtful or (periods.calendar and room and not headed_as_age):
        raise DataError(
            f"The first column ({listing([*map(quote, cells)], 3)}) may hold origin labels or "
            "amounts. Pass origin_labels=True or origin_labels=False."
        )
    return False
