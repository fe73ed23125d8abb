"""The tables on a sheet that holds more than one thing: what ``cells=`` could be given."""

import itertools
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import scipy

from ...triangle import Triangle
from .amounts import is_amount
from .columns import is_named
from .margins import is_age, label_kind
from .periods import Periods, is_period, parse_periods
from .sheet import MOST_SEARCHED, Row, Sheet, address, quote

#: How many columns, such as premiums, may stand between the origins' labels and the first age.
_MOST_BETWEEN = 2


@dataclass(frozen=True)
class Block:
    """A table, by its ``rows`` and ``columns`` in the sheet and as ``cells=`` names it."""

    rows: range
    columns: range
    cells: str
    title: str
    headed: bool = False  # whether it was found by its header
    cut_below: bool = False  # whether other amounts, of unknown meaning, touch it there
    cut_right: bool = False

    def holds(self, triangle: Triangle) -> bool:
        """Whether what was read from these cells is claims, and all of one triangle."""
        C, (rows, columns), newest = triangle.values, triangle.shape, triangle.latest_index[-1]
        known = C[triangle.observed]
        small = (known % 1 != 0).any() and np.median(abs(known)) < 3
        grows = (triangle.increments[:, 1:] < 0).sum() <= len(known) / 10
        ratios = small and (not grows or abs(np.nanmedian(C[:, -1]) - 1) < 0.1)
        if ratios or (newest == columns - 1 and not self.headed):
            return False
        return not ((self.cut_below and newest > 0) or (self.cut_right and columns < rows))


def find_blocks(sheet: Sheet) -> list[Block]:
    """Each run of ages above a run of origins, and any other table that blanks set apart."""
    if not sheet.rows or len(sheet.rows) * len(sheet.rows[0]) > MOST_SEARCHED:
        return []
    numbers = np.array([[is_amount(cell) for cell in row] for row in sheet.rows])
    headed = list(_under_headers(sheet))
    taken = np.zeros_like(numbers)
    for b in headed:
        taken[np.ix_(b.rows, b.columns)] = True
    others = [b for b in _set_apart(sheet, numbers) if not taken[np.ix_(b.rows, b.columns)].any()]
    found = [b for b in headed + others if numbers[np.ix_(b.rows, b.columns)].sum() < numbers.sum()]
    return sorted(found, key=lambda b: (b.rows.start, b.columns.start))


def _block(sheet: Sheet, rows: range, columns: range, **signs: bool) -> Block:
    above = sheet.rows[rows[0] - 1][columns.start : columns.stop] if rows[0] else []
    above = [cell for cell in above if cell != ""]
    title = f" for {quote(above[0])}" if len(above) == 1 and not is_amount(above[0]) else ""
    ends = (address(sheet.lines[rows[k]], columns[k]) for k in (0, -1))
    return Block(rows, columns, ":".join(ends), title, **signs)


def _under_headers(sheet: Sheet) -> Iterator[Block]:
    for r, header in enumerate(sheet.rows[:-2]):
        for ages in _runs_of_ages(header):
            for label in range(ages[0] - 1, max(-1, ages[0] - 2 - _MOST_BETWEEN), -1):
                if is_named(header[label], "premium", "aside"):
                    continue
                if (last := _last_origin(sheet, r, label, ages)) is None:
                    continue
                rows, stop = range(r, last + 1), ages.stop
                stop += stop < len(header) and is_named(header[stop], "premium")
                beside = [x for row in sheet.rows[r : last + 1] for x in row[stop : stop + 1]]
                unknown = any(map(is_amount, beside[1:])) and not is_named(
                    beside[0], "summary", "aside", "origin"
                )
                if not (unknown and beside[0] == ""):  # or the header may be a cell short
                    touches = _goes_on(sheet, last, range(label, stop))
                    signs = {"cut_below": touches, "cut_right": unknown}
                    yield _block(sheet, rows, range(label, stop), headed=True, **signs)
                break


def _goes_on(sheet: Sheet, last: int, columns: range) -> bool:
    """Whether the next row has amounts, and is neither a total nor the header of another table."""
    below = [x for row in sheet.rows[last + 1 : last + 2] for x in row[columns[0] : columns.stop]]
    if not any(map(is_amount, below[1:])) or is_named(below[0], "summary"):
        return False
    return not any(_runs_of_ages(below))


def _runs_of_ages(row: Row) -> Iterator[range]:
    """The stretches of a row that begin as ages or valuation dates do, and keep rising."""
    c = 1
    while c + 3 <= len(row):
        run = parse_periods(row[c : c + 3]) if all(map(is_age, row[c : c + 3])) else None
        if not (run and _is_regular(run) and _steps(row[c : c + 3]).min() > 0):
            c += 1
            continue
        stop = c + 3
        while stop < len(row) and is_age(row[stop]):
            before, step = _steps(row[stop - 2 : stop + 1])
            if step <= 0 or (step != before and label_kind(row[stop]) != label_kind(row[c])):
                break
            stop += 1
        yield range(c, stop)
        c = stop


def _is_regular(run: Periods) -> bool:
    """Whether labels run as periods do, and are not amounts that could pass for years."""
    return run.usual_ages or (run.calendar and run.step in (1, 3, 6, 12))


def _steps(labels: Row) -> np.ndarray:
    """How far each label lies beyond the one before; zeros if they are not periods of one kind."""
    run = parse_periods(labels)
    return np.diff([run.start[label] if run else 0 for label in labels])


def _last_origin(sheet: Sheet, header: int, label: int, ages: range) -> int | None:
    """The last row of the run of origins under a header; None if there is no clean run."""
    found: list[int] = []
    for r in range(header + 1, len(sheet.rows)):
        name, cells = sheet.rows[r][label], sheet.rows[r][ages.start : ages.stop]
        empty = not any(map(is_amount, cells)) and not any(map(is_age, cells))
        if is_named(name, "summary") or (empty and not is_period(name)):
            continue
        first = sheet.rows[found[0]][label] if found else name
        if not is_period(name) or label_kind(name) != label_kind(first):
            break
        found.append(r)
    labels = [sheet.rows[r][label] for r in found]
    corner = sheet.rows[header][label]
    if labels and is_period(corner) and label_kind(corner) == label_kind(labels[0]):
        return None  # that was no header, but an origin whose amounts happen to run 1, 2, 3
    run = parse_periods(labels)
    if run is None or len(found) < 3 or not (_is_regular(run) or run.step == 1):
        return None
    steps = _steps(labels)
    size = 1 + len(list(itertools.takewhile(lambda step: step * steps[0] > 0, steps)))
    if size < len(found) and sheet.lines[found[size]] == sheet.lines[found[size - 1]] + 1:
        return None  # a mistyped label, or the next segment of the same table
    return found[size - 1] if size >= 3 else None


def _set_apart(sheet: Sheet, amounts: np.ndarray) -> Iterator[Block]:
    """The tables that blanks or titles set apart from the rest."""
    at = np.r_[0, np.minimum(np.diff(sheet.lines), 2).cumsum()]  # with one empty row for each gap
    filled = np.zeros((at[-1] + 1, len(sheet.rows[0])), dtype=bool)
    numbers = filled.copy()
    filled[at] = [[cell != "" for cell in row] for row in sheet.rows]
    numbers[at] = amounts
    beside = scipy.ndimage.convolve1d(filled.astype(int), [1, 0, 1], mode="constant")
    filled &= numbers | (beside > 0) | numbers.any(axis=1, keepdims=True)  # a title stands alone
    for rows, columns in scipy.ndimage.find_objects(
        scipy.ndimage.label(filled, np.ones((3, 3)))[0]
    ):
        inside = numbers[rows, columns]
        if min(inside.shape) >= 3 and inside.sum() >= 5:
            top, bottom = np.searchsorted(at, [rows.start, rows.stop - 1])
            first = [cell for cell in sheet.rows[top][columns] if cell != ""]
            above = [cell for cell in sheet.rows[top - 1][columns] if cell != ""] if top else []
            if len(above) < 3 or not is_period(first[0]):  # or its header is across the gap
                yield _block(sheet, range(top, bottom + 1), range(columns.start, columns.stop))
