"""Turn a wide table into the records that a long one has: origin, development and amount."""

from dataclasses import replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..._checks import Array
from ...errors import DataError
from .grid import Grid, lengths, nonzero, reach
from .margins import label_kind
from .periods import Periods, is_calendar, is_period, parse_periods
from .records import gather
from .segments import Segments
from .sheet import Log, Misfit, Options, Row, quote


def arrange(
    grid: Grid,
    origins: Row | None,
    headings: Row | None,
    lines: list[int],
    keys: dict[str, Row],
    options: Options,
    log: Log,
) -> Grid:
    """Put rows and columns in order by their labels or, where those do not tell, by the shape.

    ``keys`` are the columns of labels other than the origin, such as a line of business.
    """
    down, across = parse_periods(origins or []), parse_periods(headings or [])
    if origins and not (down and (down.calendar or _is_run(origins))):
        _require_origins_only(grid.amounts, origins, lines)
    _check_labels(grid, origins if not down else None, headings, across, log)
    if transposed := _origins_run_across(grid, down, across, options.by):
        grid = Grid(grid.amounts.T, grid.developments, grid.origins.rename(None))
        origins, headings, down, across = headings, origins, across, down
        lines, keys = lines[:1] * len(grid.amounts), {}
    rows, columns = grid.amounts.shape
    order = _by_label(across, headings, columns)
    dates = bool(across and across.calendar)
    by = options.by or ("valuation" if dates or _starts_late(grid.amounts[:, order]) else "age")

    # A label that does not give its own place is replaced by a number that does.
    names = None
    if not (down and origins and _gives_places(down, origins, options)):
        if options.add_up:
            raise DataError("add_up= needs origins that are labelled by number or by date.")
        oldest = _oldest_first(grid.amounts[:, order], origins, down, by)
        names = grid.origins if origins is None else grid.origins[oldest]
        origins, down = [*np.argsort(oldest).astype(float)], None
    if not (across and headings) or (by == "valuation" and not (down and down.calendar)):
        if across:
            across.require_even("development", options.incremental)
        headings, across = [*np.argsort(order).astype(float)], None

    i, j = np.indices((rows, columns)).reshape(2, -1)
    labels = {"origin": np.array(origins, object)[i], "age": np.array(headings, object)[j]}
    table = pd.DataFrame(labels, np.array(lines)[i], dtype=object)
    table["amount"] = grid.amounts[i, j]
    if grid.premium is not None:
        premium = pd.Series(grid.premium).groupby(origins).transform("sum", min_count=1)
        table["premium"] = premium.to_numpy()[i]
    numbered: Row = [*map(float, range(rows))]
    parts = {"row": numbered, **keys} if options.add_up else {}
    columns_beside = {name: [cells[r] for r in i] for name, cells in parts.items()}
    segments = Segments(table, columns_beside, options.where)
    found = gather(table, segments, replace(options, by=by), log, "wide")

    if transposed and by == "age":
        log.facts["layout"] = "wide, with a column for each origin"
    if (np.diff(_by_label(down or parse_periods(origins), origins, rows)) < 0).any():
        log.notes.append("The origins were put in order, oldest first.")
    if across is None and not found.by_valuation:
        found = replace(found, developments=grid.developments[: len(found.developments)])
    names = found.origins if names is None else names
    return replace(found, origins=names.rename(grid.origins.name))


def _is_run(labels: Row) -> bool:
    run = parse_periods(labels)
    return bool(run and not run.gap and len(run.points) == len(labels))


def _require_origins_only(amounts: Array, origins: Row, lines: list[int]) -> None:
    """Refuse rows of workings: those under the origins, with labels of another kind.

    One such row may be the newest origin, if it is the tip of the triangle.
    """
    alike = [is_period(x) and label_kind(x) == label_kind(origins[0]) for x in origins]
    size = alike.index(False) if False in alike else len(origins)
    if size == len(origins) or not _is_run(origins[:size]) or size < 3:
        return
    if _is_run(origins[: size + 1]):  # as when "2022 (est.)" follows 2021
        return
    if lengths(nonzero(amounts))[size - 1 :].tolist() != [2, 1]:
        raise DataError(
            f"Line {lines[size]} has amounts, but its label {quote(origins[size])} does not follow "
            f"on from the origins {quote(origins[0])} to {quote(origins[size - 1])}. If the label "
            "is mistyped, mend it. Delete any row that is not an origin."
        )


def _check_labels(
    grid: Grid, words: Row | None, headings: Row | None, across: Periods | None, log: Log
) -> None:
    """Speak up over odd headings, and over origins that are ``words`` and not all periods."""
    places = pd.Index([across.start[h] for h in headings or []]) if across else grid.developments
    if places.has_duplicates:
        raise DataError(
            f"The development period of the heading {grid.developments[places.duplicated()][0]} "
            "appears twice. If there are several tables, choose one with cells=."
        )
    odd = [label for label in words or [] if not is_period(label)]
    if words and 0 < len(odd) <= len(words) / 3:
        doubt = (
            f"The row {quote(odd[0])} was read as an origin, though its label is not a period "
            "as the others are. Delete it if it is not one."
        )
        log.doubts.append(Misfit(doubt))
        log.causes.append(doubt)
    if headings and not across and all(map(is_calendar, headings)):
        log.doubts.append(
            "The headings are dates written in several ways, and were taken to be evenly spaced. "
            "If the last ends only part of a period, leave it out with cells=."
        )


def _by_label(periods: Periods | None, labels: Row | None, size: int) -> NDArray[np.intp]:
    """The order in which labels lie, or that in which they stand if they are not periods."""
    if periods is None or labels is None:
        return np.arange(size)
    return np.argsort([periods.start[label] for label in labels], kind="stable")


def _gives_places(down: Periods, origins: Row, options: Options) -> bool:
    """Whether origin labels can be trusted. Bare numbers may count years ago, or be mere names."""
    if options.add_up or (down.calendar and (options.period or len(down.points) == len(origins))):
        return True
    numbered = down.step == 1 and down.points[-1] - down.points[0] < 2 * len(down.points)
    return bool(numbered and down.gap and options.blanks and not down.calendar)


def _origins_run_across(
    grid: Grid, down: Periods | None, across: Periods | None, by: str | None
) -> bool:
    """Whether the columns are origins, and ages or valuation dates label the rows."""
    if across and down and across.calendar and down.calendar and by != "age":
        rows, columns = (np.array([*labels.start.values()]) for labels in (down, across))
        if grid.amounts.shape != (len(rows), len(columns)):
            return False
        paid = nonzero(grid.amounts)
        before = rows[:, None] + down.length <= columns  # the row ends before the column begins
        after = rows[:, None] >= columns + across.length
        return bool((paid & after).any() and not (paid & before).any())
    if by or across is None or down is None or down.calendar or not down.usual_ages:
        return False
    if not across.calendar:
        return down.step != 1 and across.step == 1
    lower_left = np.tril(nonzero(grid.amounts), -1)
    upside_down = np.tril(nonzero(grid.amounts[::-1]), -1)
    return bool(lower_left.any() and upside_down.any()) or down.step != 1


def _starts_late(table: Array) -> bool:
    """Whether each row starts a column after the one before, and all end in the last column."""
    rows, columns = table.shape
    if not 2 <= rows <= columns:
        return False
    before = np.tri(rows, columns, -1, dtype=bool)
    for amounts in (table, table[::-1]):
        if np.array_equal(~np.isfinite(amounts), before):
            return True
        if rows > 2 and np.array_equal(amounts == 0, before):
            raise DataError(
                "Each row starts with one zero more than the last, as if the columns were "
                'valuation dates. Pass by="valuation" if they are, or by="age" if not.'
            )
    return False


def _oldest_first(
    amounts: Array, origins: Row | None, down: Periods | None, by: str
) -> NDArray[np.intp]:
    """The order of rows that are not labelled by date: as numbered, or else as the shape says."""
    order = np.arange(len(amounts))
    if down and not down.gap and len(down.points) == len(order):
        order = _by_label(down, origins, len(order))
        if down.points[0] > 1:  # as 95, 96, 97, which cannot count years ago
            return order
    amounts = amounts[order]
    if by == "valuation":
        started = lengths(nonzero(amounts)[:, ::-1])
        return order[::-1] if 0 < started[0] < started[-1] else order
    for cells in (np.isfinite(amounts), nonzero(amounts)):
        as_given, reversed_ = reach(cells), reach(cells[::-1])
        if as_given != reversed_:
            # Among zeros, only a clean triangle is reason enough to turn the table over.
            turn = reversed_ < as_given and (
                not np.isfinite(amounts).all() or _is_staircase(cells[::-1])
            )
            return order[::-1] if turn else order
    return order


def _is_staircase(cells: NDArray[np.bool_]) -> bool:
    on_diagonal = lengths(cells) == reach(cells) + np.arange(len(cells))[::-1]
    return bool(on_diagonal.sum() >= 2)
