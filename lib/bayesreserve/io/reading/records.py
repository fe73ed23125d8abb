"""From records, each an origin, a development and an amount, to a grid."""

from dataclasses import replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..._cells import require_one_diagonal
from ..._checks import Array
from ...errors import DataError
from .dates import (
    add_months,
    ages_of_two_dates,
    are_payments,
    cut,
    regroup,
    require_periods,
    require_whole_periods,
)
from .grid import Grid, ages_at, nonzero
from .periods import (
    Periods,
    as_labels,
    is_calendar,
    is_period,
    parse_periods,
    period_name,
    require_same_length,
)
from .segments import Segments
from .sheet import (
    MOST_CELLS,
    MOST_PERIODS,
    Cell,
    Log,
    Misfit,
    Options,
    quote,
    require_within,
    text_of,
    what_blanks_mean,
)


def gather(
    table: pd.DataFrame, segments: Segments, options: Options, log: Log, layout: str
) -> Grid:
    """Give each record its row ``i`` and column ``j``, and put the amounts there.

    ``table`` has the columns origin, age, amount and perhaps premium, and is indexed by line.
    """
    down, across = _periods(table["origin"], "origin"), _periods(table["age"], "development")
    dated = _by_valuation(table, down, across, options)
    log.facts["layout"] = f"{layout}, by {'valuation date' if dated else 'age'}"
    table = table.assign(
        part=segments.parts().to_numpy() if options.add_up and not options.incremental else 0
    )
    if options.add_up:
        log.doubts += map(Misfit, segments.not_parts(table["amount"].replace(np.inf, np.nan)))
    if down.calendar:
        require_periods(down, across, options)
    elif options.period:
        raise DataError("period= needs origins that are labelled by year, quarter, month or date.")
    two_dates = down.calendar and ages_of_two_dates(down, across)
    if two_dates or (down.calendar and (options.period or options.as_at is not None)):
        table = cut(add_months(table, down, across, dated, options), down, across, options, log)
        down, across = down.only(table["origin"].unique()), across.only(table["age"].unique())
        if two_dates:
            require_whole_periods(table, int(down.step or 12))
    if not options.add_up:
        _require_no_duplicate(table, down, across, segments, options)
    if options.period:
        table, origins, developments = regroup(table, down, across, options, log)
    else:
        table, origins, developments = _place(table, down, across, dated, options, log)
    require_within(len(developments), MOST_PERIODS, "development periods")
    summed = options.add_up and options.incremental and segments.are_single_payments()
    grid = Grid(
        np.full((len(origins), len(developments)), np.nan),
        pd.Index(origins),
        pd.Index(developments),
        _premiums(table, len(origins), log),
        dated or bool(options.period),
        _valuations(table) if dated and across.calendar and not options.period else {},
        wide=layout == "wide",
        listed=layout == "long" and (are_payments(across, options) or summed),
    )
    table = table[(table["j"] >= 0) & table["amount"].notna()]
    if options.incremental or table.empty or not (options.add_up or options.period):
        sums = table.groupby(["i", "j"])["amount"].agg("sum" if options.incremental else "first")
        grid.amounts[sums.index.get_level_values(0), sums.index.get_level_values(1)] = sums
    else:
        grid.amounts[:] = _totals(table, grid, options)
    return grid


def _valuations(table: pd.DataFrame) -> dict[int, Cell]:
    return table["age"].groupby((table["i"] + table["j"]).to_numpy()).first().to_dict()


def _periods(labels: pd.Series, what: str) -> Periods:
    if periods := parse_periods(labels.unique()):
        return periods
    odd = next(
        ((line, x) for line, x in labels.drop_duplicates().items() if not is_period(x)), None
    )
    found = f"line {odd[0]} has {quote(odd[1])}" if odd else "they are written in several ways"
    raise DataError(
        f"The {what} labels cannot be put in order: {found}. Write them all as numbers, "
        "years, quarters (2019Q3), months (2019-07) or dates."
    )


def _by_valuation(table: pd.DataFrame, down: Periods, across: Periods, options: Options) -> bool:
    if options.by == "age":
        return False
    if across.calendar and not down.calendar:
        odd = next((x for x in down.start if not is_calendar(x)), table["origin"].iloc[0])
        raise DataError(
            f"The valuations are dates, but the origin {quote(odd)} is not, so no age can be "
            "worked out. Label the origins by year, quarter or month."
        )
    if options.by or down.calendar:
        return bool(options.by or across.calendar)
    # Numbered valuation periods give themselves away: no origin has one before its own number.
    i, j = _positions(down, table["origin"])[0], _positions(across, table["age"])[0]
    return bool(i.max() > 0 and (j >= i).all() and len(set(i[j == i])) > 1)


def _positions(periods: Periods, labels: pd.Series) -> tuple[NDArray[np.intp], list[object]]:
    """The place of each label among the periods, and a label for each of those, absent or not."""
    points, step = periods.points, int(periods.step or 1)
    names = {point: label for label, point in reversed(periods.start.items())}
    if periods.gap and periods.step == step and points[-1] - points[0] <= MOST_PERIODS * step:
        points = sorted({*points, *np.arange(points[0], points[-1], step)})
    for point in set(points) - names.keys():
        names[point] = str(period_name(int(point), step)) if periods.calendar else float(point)
    places = np.searchsorted(points, labels.map(periods.start).to_numpy(float))
    return places, as_labels([names[point] for point in points])


def _place(
    table: pd.DataFrame, down: Periods, across: Periods, dated: bool, options: Options, log: Log
) -> tuple[pd.DataFrame, list[object], list[object]]:
    """The records with their rows and columns, where each label is one period."""
    if options.fills and down.calendar and down.length == across.length == 12:  # all are years
        down, across = replace(down, known_step=12), replace(across, known_step=12)
    require_same_length(down, across)
    down.require_even("origin", options.incremental, options.fills)
    across.require_even("development", options.incremental, bool(options.blanks))
    (i, origins), (j, developments) = (
        _positions(down, table["origin"]),
        _positions(across, table["age"]),
    )
    if dated:
        alike = down.calendar == across.calendar
        j = ages_at(down, [*table["origin"]], across, [*table["age"]]) if alike else j - i
        _require_begun(table, j < 0)
        known = j[(j >= 0) & table["amount"].notna().to_numpy()]
        sparse = options.incremental and options.missing == "zero" and 1 not in across.day.values()
        if delay := 0 if sparse or not known.size else known.min():
            log.notes.append(f"No origin is valued until {delay} period(s) on; that is age 0.")
        j = j - delay
        developments = list(range(j.max() + 1))
    return (
        table.assign(i=i, j=j, start=i, on_time=True, begins=0, ends=np.inf),
        origins,
        developments,
    )


def _require_begun(table: pd.DataFrame, early: NDArray[np.bool_]) -> None:
    if (paid := early & nonzero(table["amount"].to_numpy())).any() or early.all():
        raise DataError(
            f"Origin {text_of(table['origin'].iloc[paid.argmax()])} has an amount on line "
            f"{table.index[paid.argmax()]} that is valued before it began. If a label is mistyped, "
            'mend it. If development is counted in ages, pass by="age".'
        )


def _require_no_duplicate(
    table: pd.DataFrame, down: Periods, across: Periods, segments: Segments, options: Options
) -> None:
    cells = pd.DataFrame(
        {"i": table["origin"].map(down.start), "j": table["age"].map(across.start)}
    )
    if (repeated := cells.duplicated().to_numpy()).any():
        pair = table[(cells == cells.iloc[repeated.argmax()]).all(axis=1).to_numpy()].iloc[:2]
        origin, age = (text_of(pair[name].iloc[1]) for name in ("origin", "age"))
        advice = segments.advice(options.incremental, pair["amount"].nunique() == 1)
        raise DataError(
            f"The cell at origin {origin}, development {age} is given twice, on lines "
            f"{pair.index[0]} and {pair.index[1]}. {advice}"
        )


def _totals(table: pd.DataFrame, grid: Grid, options: Options) -> Array:
    """Add up the cumulative amounts of the parts of each origin. A cell needs every part's.

    A record counts if it is ``on_time``, at the valuation that ends its cell. Its part was nothing
    before column ``begins``, and is complete from column ``ends``.
    """
    part = table.groupby(["start", "part"], sort=False).ngroup().to_numpy()
    parts = table.groupby(part)[["i", "begins", "ends"]].first()
    require_within(len(parts) * grid.amounts.shape[1], MOST_CELLS, "cells")
    columns = np.arange(grid.amounts.shape[1])
    known = np.zeros(grid.amounts.shape, dtype=bool)
    known[table["i"], table["j"]] = True
    require_one_diagonal(known, grid.origins, options.fills)

    def spread(rows: NDArray[np.bool_]) -> pd.DataFrame:
        found = table[rows].groupby([part[rows], "j"])["amount"].last().unstack()
        return found.reindex(index=parts.index, columns=columns)

    exact, last = spread(table["on_time"].to_numpy()), spread(part >= 0).ffill(axis=1)
    seen = exact.notna().groupby(parts["i"]).transform("any")
    carry = (columns >= parts[["ends"]].to_numpy()) | (options.blanks == "unchanged")
    new = options.fills | (
        seen & (options.add_up and options.blanks is None)
    )  # as a later claim is
    nothing = (columns < parts[["begins"]].to_numpy()) | (last.isna() & new)
    amounts = exact.fillna(last.where(carry)).mask(exact.isna() & nothing, 0.0)
    holes = (
        amounts.isna().groupby(parts["i"]).any().reindex(range(len(grid.origins)), fill_value=False)
    )
    sums = amounts.groupby(parts["i"]).sum().reindex(holes.index).mask(holes).to_numpy()
    past = np.add.outer(holes.index.to_numpy(), columns) <= (table["i"] + table["j"]).max()
    if options.blanks != "unknown" and (lost := holes.to_numpy() & past).any():
        i, j = np.argwhere(lost)[0]
        raise DataError(
            f"The total at origin {grid.origins[i]}, development {grid.developments[j]} is "
            f"missing, or lacks one of its parts. {what_blanks_mean(False)}"
        )
    return np.where(past, sums, np.nan)


def _premiums(table: pd.DataFrame, rows: int, log: Log) -> Array | None:
    if "premium" not in table or "premium column" not in log.facts:
        return None
    groups = table.groupby(["i", "origin"], sort=False)["premium"]
    if (varies := groups.nunique() > 1).any():
        origin = text_of(varies.idxmax()[1])
        log.doubts.append(f"The premiums were left out. Origin {origin} has more than one premium.")
        del log.facts["premium column"]
        return None
    each = groups.first().astype(float)
    return (
        each.groupby(level=0)
        .sum()
        .mask(each.isna().groupby(level=0).any())
        .reindex(range(rows))
        .to_numpy()
    )
