"""Is a table long, and which of its columns hold the origin, the development and the amount?"""

import re
import statistics

from ...errors import DataError
from .amounts import is_amount
from .columns import column_name, filled_down, find_column, is_named, without_filler
from .periods import Periods, is_date, is_day_number, is_period, parse_periods
from .sheet import (
    MOST_DATES,
    MOST_PERIODS,
    MOST_TITLE_ROWS,
    Cell,
    Options,
    Row,
    Sheet,
    listing,
    require_within,
    text_of,
)

_WIDEST = 200


def is_long(sheet: Sheet, options: Options) -> bool:
    """Whether each row is one cell of the triangle."""
    if options.layout or (options.development, options.value) != (None, None):
        return options.layout != "wide"
    if len(sheet.rows[0]) > _WIDEST:
        return False
    header, first = find_long_header(sheet, options)
    if sum(map(_names_a_period, header)) > max(1, sum(cell != "" for cell in header) / 2 - 1):
        return False
    origins, developments = (_named(header, kind) for kind in ("origin", "development"))
    if origins and developments and len({*origins, *developments}) > 1:
        # Unless "Development" is merged over a second row of headings, which holds the ages.
        below = sheet.rows[first : first + 1]
        return not any(not is_period(r[origins[0]]) and sum(map(is_period, r)) > 2 for r in below)
    body = sheet.take(r for r in range(first, min(len(sheet.rows), first + 5000)))
    body = body.take(r for r, row in enumerate(body.rows) if sum(c != "" for c in row) > 1)
    used = [c for c in range(len(header)) if any(row[c] != "" for row in body.rows)]
    if all(cell == "" for cell in header) and len(used) != 3:
        return False
    events = not any(map(is_period, header))
    return len(used) >= 3 and len(_repeating(body, used, len(sheet.rows) < 2000, events)) >= 2


def find_long_header(sheet: Sheet, options: Options) -> tuple[Row, int]:
    """The column names, blank if there are none, and the position of the first row of data."""
    rows = sheet.rows[:MOST_TITLE_ROWS]
    blank: Row = [""] * len(rows[0])
    words = None
    for r, row in enumerate(rows):
        filled = [cell for cell in row[:_WIDEST] if cell != ""]
        if len(filled) < 3:
            continue
        numbers = sum(is_amount(cell) or _names_a_period(cell) for cell in filled)
        named = numbers == 1 and _recognised(row) == 2  # pandas heads a stacked column with 0
        if named or (not any(map(is_amount, filled)) and numbers < len(filled) - 1):
            # Of several rows of words, such as names and units, the names are the header.
            if words is None or _recognised(row) >= _recognised(rows[words]):
                words = r
        elif numbers >= 3:
            if options.header is False or (words is None and not options.header):
                return blank, r
            break
    if options.header is False or (words is None and not options.header):
        return blank, 0
    top = r if words is None else words
    header = without_filler(rows[top])
    return ["", *header[:-1]] if _has_row_names(header, sheet.below(top + 1)) else header, top + 1


def _names_a_period(heading: Cell) -> bool:
    """Var1 and Var2 do not: they are R's names for the rows and columns of a table made long."""
    return is_period(heading) and heading not in ("Var1", "Var2")


def _has_row_names(header: Row, body: Sheet) -> bool:
    """Whether every row begins with a name of its own with no heading, as R's 7 or 1981-1 do."""
    if header[-1] != "" or "" in header[:-1] or len(body.rows) < 3:
        return False
    names = body.column(0)
    numbered = all(re.fullmatch(r"\d+([-.]\d+)?", text_of(name)) for name in names)
    return numbered and len(set(names)) == len(names) and "" not in body.column(-1)


def period_columns(header: Row, body: Sheet, options: Options) -> tuple[int, int]:
    """The origin and development columns: by option, by name, or by what they hold."""
    named = {}
    for kind, name in (("origin", options.origin), ("development", options.development)):
        named[kind] = _named(header, kind) if name is None else [find_column(header, name, kind)]
    origins = named["origin"]
    developments = [c for c in named["development"] if [c] != origins]
    if len(developments) > 1:  # such as a lag beside a valuation year: either will do
        varied = [c for c in developments if len({*body.column(c)} - {""}) > 1]
        developments = varied or developments  # and not the one date on which a list was drawn
        found = _repeating(body, developments, even=False)
        ages = [c for c in found if not found[c].calendar]
        dates = [c for c in found if found[c].calendar and found[c].length < 12]
        by_date = dates if options.period or options.as_at is not None else []
        developments = (by_date or ages or list(found) or developments)[:1]
    if not origins or not developments:
        free = [c for c in range(len(header)) if c not in origins + developments and body.rows]
        free = [
            c
            for c in free
            if header[c] == ""
            or not is_named(header[c], "key", "premium", "single")
            or is_date(body.rows[0][c])
        ]
        found = _repeating(body, free, even=True, events=True)
        found = (
            {c: x for c, x in found.items() if x.day}
            if any(x.scattered for x in found.values())
            else found
        )
        if origins or developments:
            origins, developments = origins or list(found), developments or list(found)
        elif len(found) == 2:
            ranks = {_rank(periods, body.column(c)): c for c, periods in found.items()}
            if len(ranks) == 2:
                origins, developments = [ranks[min(ranks)]], [ranks[max(ranks)]]
    if len(origins) != 1 or len(developments) != 1:
        names = listing([column_name(header, c) for c in range(len(header))], 20)
        raise DataError(
            "It is not clear which column holds the origin and which the development period. "
            f"Name them with origin= and development=. The columns are {names}. If a year and its "
            "month or quarter have a column each, give a list of the two. If each row is a whole "
            'origin, pass layout="wide".'
        )
    return origins[0], developments[0]


def require_few_periods(body: Sheet, o: int, d: int) -> None:
    """Refuse origin and development columns with too many labels, before those are parsed."""
    for c, what in ((o, "origin"), (d, "development")):
        dated = any(is_date(row[c]) or is_day_number(row[c]) for row in body.rows[:3])
        most = (MOST_DATES, "different dates") if dated else (MOST_PERIODS, f"{what} periods")
        spare = 0 if dated else MOST_PERIODS  # for totals, and for one period spelt in two ways
        require_within(len({*body.column(c)}) - spare, *most)


def value_column(
    header: Row, body: Sheet, periods: tuple[int, int], premium: int | None, options: Options
) -> int:
    """The column of amounts, which must be named if there are several."""
    if options.value is not None:
        chosen = find_column(header, options.value, "value")
        if chosen in periods:
            raise DataError(f"value= names {column_name(header, chosen)}, a column of periods.")
        return chosen
    filters = [find_column(header, name, "where") for name in options.where or ()]
    free = [c for c in range(len(header)) if c not in (*periods, premium, *filters)]
    numeric = [c for c in free if any(is_amount(row[c]) for row in body.rows)]
    kinds = ("key", "origin", "development", "premium")
    found = [
        c for c in numeric if is_named(header[c], "measure") or not is_named(header[c], *kinds)
    ] or [c for c in numeric if c not in _named(header, "development")]
    if len(found) != 1:
        names = listing([column_name(header, c) for c in found or free], 20)
        raise DataError(
            f"{'Several columns hold' if found else 'No column holds'} amounts. "
            f"Name the one to read with value=. The choice is {names or 'empty'}."
        )
    return found[0]


def _named(header: Row, kind: str) -> list[int]:
    other = "development" if kind == "origin" else "origin"
    return [
        c
        for c, name in enumerate(header)
        if is_named(name, kind) and not is_named(name, other) and not re.search(r"\d", str(name))
    ]


def _recognised(header: Row) -> int:
    return bool(_named(header, "origin")) + bool(_named(header, "development"))


def _repeating(
    body: Sheet, columns: list[int], even: bool, events: bool = False
) -> dict[int, Periods]:
    """The columns that hold periods, each several times over, or, if ``events``, any dates."""
    found = {}
    rows = [row for row in body.rows if any(map(is_amount, row))]
    for c in columns:
        cells = filled_down([row[c] for row in rows])
        labels = set(cells)
        repeat = 1 < len(labels) <= MOST_PERIODS + 1 and len(labels) < len(cells)
        if repeat or (events and len(labels) > 2 and is_date(cells[0])):
            periods = parse_periods(label for label in labels if not is_named(label, "summary"))
            regular = periods and repeat and (not even or periods.usual_ages or periods.calendar)
            if periods and (regular or periods.scattered):
                found[c] = periods
    return found


def _rank(periods: Periods, cells: Row) -> tuple[int, float]:
    """Sorts the origin first: dates before numbers, earlier before later, counts before months."""
    if periods.calendar:
        return 0, statistics.fmean(periods.start[c] for c in cells if c in periods.start)
    return 1, periods.step != 1
