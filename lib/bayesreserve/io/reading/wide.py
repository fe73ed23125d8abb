"""A wide table: a row for each origin, and a column for each age or valuation date."""

import numpy as np
import pandas as pd

from ..._checks import Array
from ...errors import DataError
from .amounts import Unreadable, is_amount, is_missing
from .arrange import arrange
from .columns import (
    column_name,
    filled_down,
    find_column,
    find_premium,
    is_named,
    join_periods,
    read_columns,
    read_premiums,
    select_rows,
    without_filler,
)
from .grid import Grid, reach
from .margins import find_header, first_column_is_labels, is_age
from .periods import as_labels, is_period, parse_periods
from .segments import Segments
from .sheet import MOST_PERIODS, Log, Options, Row, Sheet, quote, require_within, text_of


def read_wide(sheet: Sheet, options: Options, log: Log) -> Grid:
    """Find the header, the labels and the amounts of a wide table, and put them in order."""
    require_within(len(sheet.rows[0]), 2 * MOST_PERIODS, "columns")
    top, first = find_header(sheet, options.header)
    above = first if top is None else top
    log.skipped("above the table", [sheet.describe(r) for r in range(above)])
    log.facts["header"] = "none" if top is None else f"line {sheet.lines[top]}"
    header = _headings(sheet, top)
    body = select_rows(sheet.below(first), header, options.where, log)
    require_within(len(body.rows), 2 * MOST_PERIODS, "rows in a wide table")
    body = _rows_with_amounts(body, None if top is None else sheet.rows[top], log)
    if top is None and options.header is None:
        _require_more_than_a_header(body)
    header, body, options = join_periods(header, body, options, log)
    header, label = _label_column(header, body, options)
    premium = find_premium(header, options.premium, log)
    header = _around_premiums(header, body, label, premium)
    columns = _development_columns(header, body, label, premium, log)
    if label is not None:
        body = _without_totals(body, label, max(columns[0], label + 1), log)
    require_within(len(body.rows), MOST_PERIODS + 1, "origin periods")
    require_within(len(columns), MOST_PERIODS, "development periods")
    amounts = read_columns(body, header, columns, options, log)
    if (label is None or not is_period(body.rows[-1][label])) and _ends_in_sums(amounts):
        log.skipped("a row of column totals", [body.describe(-1)])
        amounts, body = amounts[:-1], body.take(range(len(amounts) - 1))
    beside = [c for c in range(columns[0]) if c not in (label, premium) and header[c] != ""]
    keys = {text_of(header[c]): filled_down(body.column(c)) for c in beside}
    origins = None if label is None else _origin_labels(body, label, keys, options)
    headings = None if top is None else [header[c] for c in columns]
    for cell in [*(origins or []), *header]:
        if isinstance(cell, Unreadable):
            raise DataError(f"A cell {cell}")
    grid = Grid(
        amounts,
        _index(origins, len(amounts), "" if label is None else header[label]),
        _index(headings, len(columns), ""),
        read_premiums(body, header, premium, options, log),
    )
    grid = arrange(grid, origins, headings, body.lines, keys, options, log)
    if log.facts["layout"] == "wide, by age":
        _look_for_premiums(grid.amounts, columns, top is None, options.incremental, log)
    return grid


def _around_premiums(header: Row, body: Sheet, label: int | None, premium: int | None) -> Row:
    """Move the headings along if the premiums have none, and so stand under the first age."""
    headed = [c for c, cell in enumerate(header) if cell != ""]
    ages = [c for c in headed if is_age(header[c]) and c != label]
    if len(ages) < 2 or ages[-1] != headed[-1] or ages[-1] + 1 == len(header):
        return header
    if premium == ages[0]:
        return [*header[:premium], "", *header[premium:-1]]
    rows = [row for row in body.rows if not any(is_named(x, "summary") for x in row[: ages[0]])]
    known = np.array([[is_amount(x) for x in row[ages[0] + 1 : ages[-1] + 2]] for row in rows])
    corner = len(rows) > 2 and known[:, 0].all() and known[:, -1].any() and not known[:, -1].all()
    if premium is None and corner and 1 in (reach(known), reach(known[::-1])):
        raise DataError(
            "The rows have one cell more than the header. If the first column of numbers holds "
            f"premiums, pass premium={ages[0]}. If the last column's heading is missing, "
            "write it. If commas stand both between and inside amounts, put the amounts in "
            "quotation marks."
        )
    return header


def _look_for_premiums(
    amounts: Array, columns: list[int], unheaded: bool, incremental: bool, log: Log
) -> None:
    """Speak up if a full first or last column stands beside a triangle."""
    known = np.isfinite(amounts)
    if min(known.shape) < 3:
        return
    apart = unheaded and known[:, 0].all() and not known[:, 1].any()
    if apart or (known[:, -1].all() and reach(known[:, :-1]) == 1):
        raise DataError(
            f"The {'first' if apart else 'last'} column is full, but stands beside a triangle. If "
            f"it holds premiums, pass premium={columns[0 if apart else -1]}. Delete a column that "
            "holds neither claims nor premiums."
        )
    if not known[:, :2].all() or known.all():
        return
    falls = amounts[:, 0] > amounts[:, 1]
    steps = np.diff(np.where(known, amounts, np.nan))
    grows = not incremental and (steps > 0).sum() > (steps < 0).sum()
    most_fall = reach(known) == 2 and falls.mean() > (0.8 if incremental else 0.3)
    if (unheaded and most_fall) or ((unheaded or grows) and falls.all()):
        sign = "has no heading" if unheaded else "is larger than the second in every row"
        log.doubts.append(
            f"The first column of numbers {sign}, and stands beside a triangle. It was read as "
            f"claims. If it holds premiums, pass premium={columns[0]}."
            + " If the amounts are increments, pass incremental=True."
            * (not incremental and not grows)
        )


def _index(labels: Row | None, size: int, name: object) -> pd.Index:
    if labels is None:
        return pd.RangeIndex(size)
    return pd.Index(as_labels(labels), name=text_of(name) or None)


def _headings(sheet: Sheet, top: int | None) -> Row:
    """The header, in which a name that is merged over two rows comes from the row above."""
    if top is None:
        return [""] * len(sheet.rows[0])
    header = without_filler(sheet.rows[top])
    for c, cell in enumerate(sheet.rows[top - 1] if top else []):
        several = sum(other != "" for other in sheet.rows[top - 1]) > 1
        if header[c] == "" and several and is_named(cell, "origin", "premium", "summary", "aside"):
            header[c] = cell
    return header


def _rows_with_amounts(body: Sheet, header: Row | None, log: Log) -> Sheet:
    """Leave out footnotes, sub-headings and repeats of the header."""
    keep: list[int] = []
    notes: list[int] = []
    labelled = any(map(is_period, body.column(0)[:3]))
    for r, row in enumerate(body.rows):
        repeat = row == header and not all(is_amount(cell) or cell == "" for cell in row[:1])
        # An origin with a label and no amounts is kept, so that the gap is seen.
        empty = labelled and len(text_of(row[0])) < 12 and is_period(row[0])
        (keep if (any(map(is_amount, row)) or empty) and not repeat else notes).append(r)
    log.skipped("rows with no amounts", [body.describe(r) for r in notes])
    if not keep:
        raise DataError(
            "No amounts were found. The data must be a table of numbers; if its cells were not "
            "told apart, pass delimiter=."
        )
    return body.take(keep)


def _require_more_than_a_header(body: Sheet) -> None:
    """Refuse a row that runs as ages or valuations do, and has no amounts below it."""
    run = parse_periods(filter(is_age, body.rows[0]))
    alone = not any(is_amount(cell) for row in body.rows[1:] for cell in row)
    if alone and any(map(is_amount, body.rows[0])) and run and (run.usual_ages or run.calendar):
        raise DataError(
            f"Only {body.describe(0)} has numbers, and it may be a header with no amounts below "
            "it. If it holds the amounts of a single origin, pass header=False."
        )


def _label_column(header: Row, body: Sheet, options: Options) -> tuple[Row, int | None]:
    """The column of origin labels; and the header, moved along if it has no cell above them."""
    used = [c for c in range(len(header)) if any(row[c] != "" for row in body.rows)]
    first = used[0]
    if options.origin is not None:
        return header, find_column(header, options.origin, "origin")
    if options.origin_labels is False:
        return header, None
    headed = [c for c, cell in enumerate(header) if cell != ""]
    ages = [c for c in headed if is_age(header[c])]
    run = parse_periods(header[c] for c in ages)
    if ages and ages[0] <= first and run and not run.gap and len(run.points) == len(ages):
        short = used[-1] == headed[-1] + first - ages[0] + 1
        labels = options.origin_labels or first_column_is_labels(body, first, not short)
        if labels and short:
            margin: Row = [""] * (first - ages[0] + 1)
            return (margin + header)[: len(header)], first
        return header, first if labels else None
    before = [c for c in used if c < next((a for a in ages if a > first), first + 1)]
    before = [c for c in before if not is_named(header[c], "premium", "aside")] or before
    for c in before:
        if is_named(header[c], "origin"):
            return header, c
    if len(ages) > 1 or (header[first] == "" and headed):
        dated = [c for c in before if (found := parse_periods(body.column(c))) and found.calendar]
        varied = [c for c in before if len(set(body.column(c))) == len(body.rows)]
        if is_named(header[before[0]], "premium"):
            return header, None
        return header, (dated or varied or before)[0]
    labels = options.origin_labels or first_column_is_labels(body, first, False)
    return header, first if labels else None


def _development_columns(
    header: Row, body: Sheet, label: int | None, premium: int | None, log: Log
) -> list[int]:
    others = [c for c in range(len(header)) if c not in (label, premium)]
    numeric = [c for c in others if any(is_amount(row[c]) for row in body.rows)]
    if not numeric:
        raise DataError("No amounts were found beside the labels. Check delimiter= and layout=.")
    if all(cell == "" for cell in header):
        start = label + 1 if label is not None and label < numeric[0] else numeric[0]
        return [c for c in others if start <= c <= numeric[-1]]
    known = [c for c in others if is_named(header[c], "premium", "summary", "aside")]
    columns = [c for c in others if is_age(header[c])]
    if len(columns) < 2:
        columns = [c for c in numeric if c not in known and header[c] != ""] or numeric
    for c in numeric:
        if c in columns or c in known:
            continue
        r = next(r for r, row in enumerate(body.rows) if is_amount(row[c]))
        nameless = is_missing(header[c]) or str(header[c]).lower().startswith("#")
        beside = c == columns[-1] + 1 or (c == columns[0] - 1 and (label is None or c > label))
        # An origin with no other amount shows that this is the first age, wrongly headed.
        only = (is_amount(row[c]) and not any(map(is_amount, row[c + 1 :])) for row in body.rows)
        first_age = beside and c < columns[0] and any(only)
        if columns[0] < c < columns[-1] or (nameless and beside) or first_age:
            raise DataError(
                f"Line {body.lines[r]} has {quote(body.rows[r][c])} in column "
                f"{column_name(header, c)}, whose heading is not a development period. Mend the "
                "header, or choose one table with cells=. If the column holds premiums, "
                f"{'name it with premium=' if first_age else f'pass premium={c}'}. "
                "If commas or spaces stand both between and inside amounts, put the amounts in "
                "quotation marks."
            )
        row_numbers = header[c] == "" and label is not None and c < label
        if not (row_numbers or (header[c] != "" and is_named(header[c], "key", "origin"))):
            log.doubts.append(
                f"The column {column_name(header, c)} holds numbers, but was left out, as its "
                "heading is not a development period. If it holds premiums, pass "
                f"premium={c}."
            )
    left_out = [c for c in others if c not in columns]
    left_out = [c for c in left_out if not all(is_missing(row[c]) for row in body.rows)]
    log.skipped("columns", [column_name(header, c) for c in left_out])
    return columns


def _without_totals(body: Sheet, label: int, margin: int, log: Log) -> Sheet:
    """Leave out the rows that their label or, if that is blank, their margin calls a summary."""
    totals = [
        r
        for r, row in enumerate(body.rows)
        if is_named(row[label], "summary", "premium")
        or (row[label] == "" and any(is_named(cell, "summary") for cell in row[:margin]))
    ]
    log.skipped("totals and the like", [body.describe(r) for r in totals])
    if len(totals) == len(body.rows):
        raise DataError("The table has totals, but no origin periods.")
    return body.take(r for r in range(len(body.rows)) if r not in totals)


def _ends_in_sums(amounts: Array) -> bool:
    """Whether the last row is the sum of the others in every column, but for their rounding."""
    if len(amounts) < 4 or amounts.shape[1] < 2 or np.count_nonzero(amounts[:-1, 0]) < 3:
        return False
    amounts = np.where(np.isinf(amounts), np.nan, amounts)
    sums = np.nansum(amounts[:-1], axis=0)
    return bool((abs(amounts[-1] - sums) <= np.minimum(len(amounts) / 2, abs(sums) / 500)).all())


def _origin_labels(body: Sheet, label: int, keys: dict[str, Row], options: Options) -> Row:
    """The origins, of which none may be blank, and none repeated unless rows are added up."""
    origins = body.column(label)
    if "" in origins:
        raise DataError(f"Line {body.lines[origins.index('')]} has amounts but no origin label.")
    repeated = pd.Index(origins, dtype=object).duplicated()
    if options.add_up or not repeated.any():
        return origins
    again = int(repeated.argmax())
    advice = Segments(
        pd.DataFrame({"origin": origins, "age": 0}), keys, options.where
    ).choice() or (
        "If a label is mistyped, mend it. If there are several tables, choose one with cells=. "
        "If the rows are parts of one total, pass add_up=True. If each row is a single "
        'cell of the triangle, pass layout="long". If the year and its month or quarter '
        f"have a column each, give both, as in origin=[{label}, {label + 1}]."
    )
    raise DataError(
        f"Origin {text_of(origins[again])} is on line {body.lines[origins.index(origins[again])]} "
        f"and again on line {body.lines[again]}. {advice}"
    )
