"""A long table: a row for each cell, with its origin, its age or valuation date, and its amount."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..._checks import Array
from ...errors import DataError
from .amounts import is_amount, is_missing, parse_amounts
from .columns import column_name, filled_down, find_premium, is_named, select_rows
from .grid import Grid, ages_at, nonzero, with_premiums
from .periods import Periods, as_labels, is_period, parse_periods, require_same_length
from .roles import find_long_header, period_columns, value_column
from .sheet import (
    MOST_PERIODS,
    Log,
    Options,
    Row,
    Sheet,
    listing,
    quote,
    require_within,
    text_of,
)


def read_long(sheet: Sheet, options: Options, log: Log) -> Grid:
    """Gather the rows of a long table into a grid."""
    header, first = find_long_header(sheet, options)
    headed = any(cell != "" for cell in header)
    log.skipped("above the table", [sheet.describe(r) for r in range(first - headed)])
    log.facts["header"] = f"line {sheet.lines[first - 1]}" if headed else "none"
    body = select_rows(sheet.below(first), header, options.where, log)
    o, d = period_columns(header, body, options)
    body = _records(body, header, o, d, log)
    premium = find_premium(header, options.premium, log)
    v = value_column(header, body, (o, d), premium, options)
    log.facts["columns"] = ", ".join(
        f"{role} {column_name(header, c)}"
        for role, c in (("origin", o), ("development", d), ("value", v))
    )
    others = [c for c, name in enumerate(header) if name != "" and c not in (o, d, v, premium)]
    log.skipped("columns", [column_name(header, c) for c in others])

    def read(c: int) -> Array:
        def place(r: int) -> str:
            return f"line {body.lines[r]}, column {column_name(header, c)}"

        return parse_amounts(body.column(c), place, options, log)

    starts, ages = filled_down(body.column(o)), body.column(d)
    down, across = _periods(starts, body, "origin"), _periods(ages, body, "development")
    require_same_length(down, across)
    down.require_even("origin")
    across.require_even("development")
    (i, origins), (j, developments) = _positions(down, starts), _positions(across, ages)
    values, keep = read(v), np.ones(len(i), dtype=bool)
    log.facts["layout"] = "long, by age"
    if _by_valuation(down, across, i, j, options):
        log.facts["layout"] = "long, by valuation date"
        j = ages_at(down, starts, across, ages)
        keep = j >= 0
        if (early := ~keep & nonzero(values)).any() or not keep.any():
            raise DataError(
                f"The amount on line {body.lines[early.argmax()]} is valued before its origin "
                'began. If the development column holds ages, pass by="age".'
            )
        if delay := j[keep].min():
            log.notes.append(f"No origin is valued until {delay} period(s) on; that is age 0.")
        j = j - delay
        require_within(j.max() + 1, MOST_PERIODS, "development periods")
        developments = list(range(j.max() + 1))
    _require_no_duplicate(i * MOST_PERIODS * 4 + j, body, header, starts, ages, (o, d, v))
    amounts = np.full((len(origins), len(developments)), np.nan)
    amounts[i[keep], j[keep]] = values[keep]
    by_age = log.facts["layout"] == "long, by age"
    grid = Grid(
        amounts,
        pd.Index(origins, name=text_of(header[o]) or None),
        pd.Index(developments, name=(text_of(header[d]) or None) if by_age else None),
    )
    if premium is not None and premium != v:
        grid = with_premiums(
            grid, lambda: _one_per_origin(read(premium), i, origins), header, premium, log
        )
    return grid


def _records(body: Sheet, header: Row, o: int, d: int, log: Log) -> Sheet:
    """The rows that are cells of the triangle, and not totals, footnotes or repeated headers."""
    labels = {*body.column(o), *body.column(d)}
    totals = {label for label in labels if not is_amount(label) and is_named(label, "summary")}
    ages = set(body.column(d))
    require_within(len(ages), 2 * MOST_PERIODS, "development periods")
    ages = {label for label in ages if is_period(label)}
    width = max((c + 1 for c, name in enumerate(header) if name != ""), default=len(header))
    keep, skipped = [], []
    for r, row in enumerate(body.rows):
        if row[o] in totals or row[d] in totals:
            skipped.append(r)
        elif row[d] in ages:
            keep.append(r)
            if width < len(row) and is_amount(row[width]):
                raise DataError(
                    f"Line {body.lines[r]} has more cells than the header. If commas stand both "
                    "between and inside amounts, put the amounts in quotation marks."
                )
        elif any(map(is_amount, row)) and not all(map(is_missing, (row[o], row[d]))):
            raise DataError(f"Line {body.lines[r]} has {quote(row[d])} for its development period.")
        else:
            skipped.append(r)
    log.skipped("totals and other rows", [body.describe(r) for r in skipped])
    if not keep:
        raise DataError("No row has a development period. Check development= and layout=.")
    return body.take(keep)


def _periods(cells: Row, body: Sheet, what: str) -> Periods:
    require_within(len(set(cells)), MOST_PERIODS, f"{what} periods")
    periods = parse_periods(cells)
    if periods is None:
        r = next((r for r, cell in enumerate(cells) if not is_period(cell)), None)
        found = "they are written in several ways"
        if r is not None:
            found = f"line {body.lines[r]} has {quote(cells[r])}"
        raise DataError(
            f"The {what} labels cannot be put in order: {found}. Write them all as numbers, "
            "years, quarters (2019Q3), months (2019-07) or dates."
        )
    return periods


def _positions(periods: Periods, cells: Row) -> tuple[NDArray[np.intp], list[object]]:
    """The place of each cell among the distinct periods, and a label for each of those."""
    points = periods.points
    names = {point: label for label, point in reversed(periods.start.items())}
    places = np.searchsorted(points, [periods.start[cell] for cell in cells])
    return places, as_labels([names[point] for point in points])


def _by_valuation(
    down: Periods, across: Periods, i: NDArray[np.intp], j: NDArray[np.intp], options: Options
) -> bool:
    if options.by == "age":
        return False
    if across.calendar and not down.calendar:
        raise DataError(
            "The valuations are dates, but the origins are not, so no age can be worked out. "
            "Label the origins by year, quarter or month."
        )
    # Numbered valuation periods give themselves away: no origin has one before its own number.
    numbered = not down.calendar and i.max() > 0 and bool((j >= i).all() and (j == i).sum() > 1)
    return options.by == "valuation" or across.calendar or numbered


def _require_no_duplicate(
    keys: NDArray[np.intp], body: Sheet, header: Row, starts: Row, ages: Row, used: tuple[int, ...]
) -> None:
    repeated = pd.Index(keys).duplicated()
    if not repeated.any():
        return
    second = int(repeated.argmax())
    first = int((keys == keys[second]).argmax())
    a, b = body.rows[first], body.rows[second]
    differ = [c for c in range(len(a)) if c not in used and a[c] != b[c] and header[c] != ""]
    differ.sort(key=lambda c: is_amount(a[c]) and not is_named(header[c], "key"))
    advice = "Delete one of them, or add them up."
    if differ:
        advice = (
            f"They differ in {listing([column_name(header, c) for c in differ])}: choose one "
            f"triangle with, say, where={{{quote(header[differ[0]])}: {quote(a[differ[0]])}}}."
        )
    raise DataError(
        f"The cell at origin {text_of(starts[second])}, development {text_of(ages[second])} is "
        f"given twice, on lines {body.lines[first]} and {body.lines[second]}. {advice}"
    )


def _one_per_origin(premiums: Array, i: NDArray[np.intp], origins: list[object]) -> Array:
    groups = pd.Series(premiums).groupby(i)
    varies = (groups.nunique() > 1).to_numpy()
    if varies.any():
        raise DataError(f"Origin {origins[varies.argmax()]} has more than one premium.")
    return groups.first().to_numpy()
