"""A long table: a row for each cell, with its origin, its age or valuation date, and its amount."""

from dataclasses import replace

import numpy as np
import pandas as pd

from ...errors import DataError
from .amounts import is_amount, is_missing
from .columns import (
    column_name,
    filled_down,
    find_premium,
    is_named,
    join_periods,
    read_columns,
    read_premiums,
    select_rows,
)
from .grid import Grid, reach
from .periods import day_of, is_day_number, is_period, parse_periods
from .records import gather
from .roles import find_long_header, period_columns, require_few_periods, value_column
from .segments import Segments
from .sheet import MOST_PERIODS, Log, Options, Row, Sheet, quote, require_within, text_of


def read_long(sheet: Sheet, options: Options, log: Log) -> Grid:
    """Gather the rows of a long table into a grid."""
    header, first = find_long_header(sheet, options)
    headed = any(cell != "" for cell in header)
    log.skipped("above the table", [sheet.describe(r) for r in range(first - headed)])
    log.facts["header"] = f"line {sheet.lines[first - 1]}" if headed else "none"
    body = select_rows(sheet.below(first), header, options.where, log)
    header, body, options = join_periods(header, body, options, log)
    o, d = period_columns(header, body, options)
    body = _with_dates(body, header, (o, d), log)
    body = _records(body, header, o, d, log)
    premium = find_premium(header, options.premium, log)
    v = value_column(header, body, (o, d), premium, options)
    log.facts["columns"] = ", ".join(
        f"{role} {column_name(header, c)}"
        for role, c in (("origin", o), ("development", d), ("value", v))
    )
    others = [c for c, name in enumerate(header) if name != "" and c not in (o, d, v, premium)]
    log.skipped("columns", [column_name(header, c) for c in others])
    table = pd.DataFrame(
        {"origin": filled_down(body.column(o)), "age": body.column(d)}, body.lines, dtype=object
    )
    table["amount"] = read_columns(body, header, [v], options, log)[:, 0]
    if premium != v:
        table["premium"] = read_premiums(body, header, premium, options, log)
    beside = {text_of(header[c]): filled_down(body.column(c)) for c in others}
    segments = Segments(table, beside, options.where)
    if options.add_up and "premium" in table and "premium column" in log.facts:
        table["premium"], doubts = segments.total_premiums(table["premium"])
        log.doubts += doubts
    log.causes += segments.separate_triangles()
    grid = gather(table, segments, options, log, "long")
    grid.origins.name = text_of(header[o]) or None
    grid.developments.name = None if grid.by_valuation else text_of(header[d]) or None
    if options.missing == "unchanged" or (options.missing == "zero" and options.incremental):
        return _with_last_ages(grid, options, log)
    return grid


def _with_last_ages(grid: Grid, options: Options, log: Log) -> Grid:
    """Add the last ages, where no row has them because nothing was paid that late.

    Several origins that all have the last age, and none after it, are a trapezoid instead.
    """
    known, ages = ~np.isnan(grid.amounts), grid.developments
    absent = max(1, reach(known)) + len(known) - 1 - len(ages)
    trapezoid = absent > 1 and known[: absent + 1, -1].all()
    if absent < 1 or trapezoid or ages.dtype.kind != "i" or len(ages) < 2:
        return grid
    require_within(len(ages) + absent, MOST_PERIODS, "development periods")
    labels = ages[0] + (ages[1] - ages[0]) * np.arange(len(ages) + absent)
    if not (options.add_up and options.incremental):  # a list of payments leaves none out
        log.doubts.append(
            f"No row is later than development {ages[-1]}, and nothing was taken to be paid after "
            f"it, up to development {labels[-1]}. If the list was only cut off there, later claims "
            f"are not in the reserve: keep the known columns with .truncate({len(ages)}), and "
            "allow for a tail."
        )
    amounts = np.pad(grid.amounts, ((0, 0), (0, absent)), constant_values=np.nan)
    return replace(grid, amounts=amounts, developments=pd.Index(labels, name=ages.name))


def _with_dates(body: Sheet, header: Row, columns: tuple[int, int], log: Log) -> Sheet:
    """Turn a spreadsheet's day numbers into dates. No age or count of periods is so large."""
    for c in columns:
        numbers = [cell for cell in set(body.column(c)) if is_amount(cell)]
        if not (numbers and all(map(is_day_number, numbers))):
            continue
        if (periods := parse_periods(numbers)) and periods.calendar:  # as 20193 is a quarter
            continue
        dates = {number: day_of(number) for number in numbers}
        rows = [[*row[:c], dates.get(row[c], row[c]), *row[c + 1 :]] for row in body.rows]
        body = Sheet(rows, body.lines)
        log.notes.append(
            f"Read the column {column_name(header, c)} as a spreadsheet's day numbers, from "
            f"{min(dates.values())} to {max(dates.values())}."
        )
    return body


def _records(body: Sheet, header: Row, o: int, d: int, log: Log) -> Sheet:
    """The rows that are cells of the triangle, and not totals, footnotes or repeated headers."""
    require_few_periods(body, o, d)
    labels = {*body.column(o), *body.column(d)}
    totals = {label for label in labels if not is_amount(label) and is_named(label, "summary")}
    ages = {label for label in set(body.column(d)) if is_period(label)}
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
