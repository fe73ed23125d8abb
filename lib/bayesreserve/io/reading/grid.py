"""From amounts by origin and development to a triangle: where the past ends, and what looks odd."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..._cells import earlier_diagonal, quiet_share, require_one_diagonal
from ..._checks import Array
from ...errors import DataError
from ...slips import falling, link_ratios, mistaken_increments
from ...triangle import Triangle
from .periods import Periods
from .sheet import (
    MOST_PERIODS,
    Cell,
    Log,
    Misfit,
    Options,
    Row,
    require_within,
    text_of,
    what_blanks_mean,
)


@dataclass(frozen=True)
class Grid:
    """Amounts, oldest origin first and NaN where there is none, with labels and any premiums."""

    amounts: Array
    origins: pd.Index
    developments: pd.Index
    premium: Array | None = None
    by_valuation: bool = False  # the columns were dates, and each row was slid to its first
    valuations: dict[int, Cell] = field(default_factory=dict)  # their labels, by diagonal i + j
    wide: bool = False
    listed: bool = False  # it was summed from single payments, so a blank is surely a zero


def lengths(cells: NDArray[np.bool_]) -> NDArray[np.intp]:
    """How far along each row its last true cell lies; 0 if it has none."""
    return (cells * np.arange(1, cells.shape[1] + 1)).max(axis=1, initial=0)


def reach(cells: NDArray[np.bool_]) -> int:
    """The latest diagonal with a true cell, as the number of cells that it gives the last row."""
    ends, later_rows = lengths(cells), np.arange(len(cells))[::-1]
    return int((ends - later_rows)[ends > 0].max(initial=1 - len(cells)))


def origins_to_an_age(ends: NDArray[np.intp]) -> int:
    """How many origins share each length of row, as four quarters do if the ages are years.

    It is 1 unless the rows shorten in such even runs, down to a single cell.
    """
    runs = np.unique(ends, return_counts=True)[1]  # of the newest origins first
    most = int(runs.max())
    shorten = ends[-1] == 1 and np.isin(np.diff(ends), (0, -1)).all()
    even = len(runs) > 1 and (runs[1:-1] == most).all() and (runs[0] > 1 or len(runs) > 2)
    return most if shorten and even and 12 % most == 0 else 1


def nonzero(amounts: Array) -> NDArray[np.bool_]:
    """The cells that hold an amount other than zero."""
    return np.isfinite(amounts) & (amounts != 0)


def ages_at(origins: Periods, starts: Row, valuations: Periods, dates: Row) -> NDArray[np.intp]:
    """The age in periods of each of the origins ``starts`` at the matching one of ``dates``."""
    start = np.array([origins.start[label] for label in starts])
    end = np.array([valuations.start[label] for label in dates]) + valuations.length - 1
    return ((end - start) // (origins.step or valuations.step or 1)).astype(np.intp)


def to_triangle(grid: Grid, options: Options, log: Log) -> Triangle:
    """Settle which cells are past and which are future, and make the triangle."""
    require_within(grid.amounts.shape[0], MOST_PERIODS, "origin periods")
    require_within(grid.amounts.shape[1], MOST_PERIODS, "development periods")
    amounts, origins, developments = grid.amounts, grid.origins, grid.developments
    if options.as_at is not None and "as at" not in log.facts:
        amounts, origins = _cut_at_origin(amounts, origins, options.as_at, log)
    amounts = _without_errors(amounts, origins, developments, log)
    if np.isnan(amounts).all():
        raise DataError("No amounts were found in the table.")
    rows = _periods_in_use(amounts, origins, "origin", options.fills, options, log)
    amounts = _without_future_zeros(amounts[:rows], options, log)
    # A last column of zeros is harmless among increments, but would wipe out cumulative amounts.
    fill = options.fills and (options.incremental or options.blanks == "unchanged")
    columns = _periods_in_use(
        amounts.T, developments, "development", fill, options, log, grid.by_valuation
    )
    amounts, origins, developments = amounts[:, :columns], origins[:rows], developments[:columns]
    known = ~np.isnan(amounts)
    holes = ~known & _past(known.shape, max(1, reach(known)))
    if holes.any():
        if not (grid.by_valuation or grid.listed):
            _require_even_steps(known, options.fills)
        if not grid.listed:
            _require_latest_diagonal(known, grid, options, log)
        if options.blanks is None:
            _require_no_hole(known, grid, options.incremental)
        else:
            log.notes.append(
                f"Read {holes.sum():,} missing cell(s) of the past as {options.blanks}."
            )
            log.doubts += _doubts_of_filling(known, grid, options)
    log.doubts += map(Misfit, _doubts_of_history(amounts, options))
    if fill:  # the diagonal is known here, though too few rows may reach it for Triangle to tell
        carried = pd.DataFrame(amounts).ffill(axis=1).fillna(0.0).to_numpy()
        amounts = np.where(holes, 0.0 if options.incremental else carried, amounts)
    triangle = Triangle(
        amounts,
        incremental=options.incremental,
        origins=origins,
        developments=developments,
        missing=options.blanks,
    )
    if columns > 1 and triangle.latest_index.min() == columns - 1:
        log.notes.append(
            "Every origin is complete, so nothing is left to predict. If the table holds later "
            f"outcomes too, cut it with as_at=, as in as_at={origins.tolist()[-1]!r}."
        )
    if not any("premium=" in doubt and "first column" in doubt for doubt in log.doubts):
        log.doubts += _doubts(amounts, triangle, options.incremental)
    if not (options.incremental or any("incremental=True" in doubt for doubt in log.doubts)):
        log.notes += falling(triangle)
    return triangle


def _cut_at_origin(
    amounts: Array, origins: pd.Index, as_at: object, log: Log
) -> tuple[Array, pd.Index]:
    """Where the origins are not dates: keep what was known at the end of the one that is named."""
    labels = [text_of(label) for label in origins]
    if text_of(as_at) not in labels:
        raise DataError(
            f"The origins are not labelled by date, so as_at must name the last one to keep, as "
            f"in as_at={origins.tolist()[-1]!r}."
        )
    rows = labels.index(text_of(as_at)) + 1
    log.facts["as at"] = f"the end of origin {labels[rows - 1]}"
    return np.where(_past(amounts[:rows].shape, 1), amounts[:rows], np.nan), origins[:rows]


def _without_errors(amounts: Array, origins: pd.Index, developments: pd.Index, log: Log) -> Array:
    """Blank the spreadsheet errors in the future, and refuse those in the past."""
    errors = np.isinf(amounts)
    if not errors.any():
        return amounts
    rows = int(np.flatnonzero((~np.isnan(amounts)).any(axis=1))[-1]) + 1
    past = errors[:rows] & _past(errors[:rows].shape, max(1, reach(np.isfinite(amounts[:rows]))))
    if past.any():
        i, j = np.argwhere(past)[0]
        found = f"origin {origins[i]}, development {developments[j]} holds a spreadsheet error"
        raise DataError(
            f"The cell at {log.errors[0] if len(log.errors) == 1 else found}, which is not an "
            "amount. Mend its formula or, if it lies in the future, cut it off with as_at=."
        )
    log.notes.append(
        f"Read {errors.sum():,} spreadsheet error(s) beyond the diagonal as the future."
    )
    return np.where(errors, np.nan, amounts)


def _periods_in_use(
    amounts: Array,
    labels: pd.Index,
    what: str,
    fill: bool,
    options: Options,
    log: Log,
    by_valuation: bool = False,
) -> int:
    """How many rows to keep. Empty ones at the end go, with a warning if they lie in the past.

    A table by valuation date has no column for an age, so there several origins that stop at one
    age are a trapezoid, and not an age that was left blank.
    """
    known = ~np.isnan(amounts)
    used = int(np.flatnonzero(known.any(axis=1))[-1]) + 1
    begun = min(len(known), used + reach(known[:used]) - 1)
    trapezoid = by_valuation and begun - used > 1
    if used < begun and not (fill or trapezoid):
        meaning = "zero" if options.incremental or what == "origin" else "unchanged"
        doubt = (
            f"The {what} period {labels[used]} lies in the past, but has no amounts, and was left "
            f"out. If amounts are missing, fill them in. If nothing was paid, pass "
            f'missing="{meaning}".'
        )
        log.doubts.append(Misfit(doubt) if options.premium is not None else doubt)
    keep = begun if fill else used
    log.skipped(f"{what}s with no amounts yet", [*map(str, labels[keep:])])
    return keep


def _past(shape: tuple[int, ...], diagonal: int) -> NDArray[np.bool_]:
    return np.arange(shape[1]) < diagonal + np.arange(shape[0])[::-1, None]


def _without_future_zeros(amounts: Array, options: Options, log: Log) -> Array:
    """Blank the zeros beyond the latest diagonal. Those on it or before it are amounts."""
    known, paid = ~np.isnan(amounts), nonzero(amounts)
    if options.future_zeros is False:
        return amounts
    diagonal = max(1, reach(paid))
    future = known & ~_past(amounts.shape, diagonal)
    if not future.any():
        if options.future_zeros is None and known.all():
            _require_no_margin(paid)
        return amounts
    if not options.future_zeros and not _zeros_are_future(known, paid, options.incremental):
        return amounts
    log.notes.append(f"Read the {future.sum():,} zero(s) beyond the latest diagonal as the future.")
    return np.where(future, np.nan, amounts)


def _zeros_are_future(known: NDArray[np.bool_], paid: NDArray[np.bool_], incremental: bool) -> bool:
    """Decide where the shape of the zeros leaves no real doubt, and refuse where it does."""
    rows, columns = known.shape
    diagonal, ends = reach(paid), lengths(paid)
    stops = (ends > 0) & (ends < lengths(known))  # rows that go from an amount to zeros
    on_diagonal = stops & (ends == max(1, diagonal) + np.arange(rows)[::-1])
    blank_future = lengths(known)[-1] < columns
    if blank_future and (incremental or on_diagonal.sum() < 2):
        return False
    if incremental:
        if diagonal == max(1, columns - rows + 1):
            return True
    elif not stops.any():
        return diagonal <= 1
    elif not blank_future:
        # A cumulative amount rarely falls to zero, and several never do so on one diagonal.
        enough = 1 if diagonal == max(1, columns - rows + 1) else 2
        if on_diagonal.sum() >= max(enough, stops.sum() / 2):
            return True
    raise DataError(
        "The rows end in zeros that may be amounts or may stand for the future, and their shape "
        "does not settle it. First delete any origin that has not begun, and see that origin and "
        "development periods have one length. If every zero is an amount, pass future_zeros=False. "
        "If those beyond the latest diagonal are the future, pass future_zeros=True."
    )


def _require_no_margin(paid: NDArray[np.bool_]) -> None:
    """Refuse a full rectangle that is a zero-filled triangle but for its last row or column."""
    for inner, edge in ((paid[:-1], "row"), (paid[:, :-1], "column")):
        if min(inner.shape) >= 3 and reach(inner) == 1 and inner[:, 0].mean() > 0.5:
            raise DataError(
                f"The table looks like a triangle with zeros for the future, and a last {edge} "
                f"that holds something else. Delete that {edge}, or label it 'Total'. If every "
                "cell is an amount, pass future_zeros=False."
            )


def _require_even_steps(known: NDArray[np.bool_], sparse: bool) -> None:
    """Refuse rows whose lengths show that origin and development periods differ."""
    ends = lengths(known)
    steps = -np.diff(ends[ends < ends.max()])
    uneven = int((steps != 1).sum())  # one row of the wrong length makes two such steps
    longer = len(steps) > 1 and steps.min() > 1 and len(known) < known.shape[1]
    if sparse:
        shorter = origins_to_an_age(ends) > 1 and earlier_diagonal(known).size > 0
        shown = shorter or (longer and steps.min() == steps.max())
    else:
        solid = np.array_equal(known.sum(axis=1), ends) and (steps >= 0).all()
        shown = longer or (solid and uneven > max(2, len(steps) / 2) and steps.max() <= 1)
    if shown:
        raise DataError(
            "The rows do not shorten by one cell from each origin to the next, so origin and "
            "development periods seem to differ in length. The methods need them equal. If the "
            "origins are labelled by date, and the ages in months or by date, give the longer of "
            'the two as period=, as in period="year".'
        )


def _require_latest_diagonal(
    known: NDArray[np.bool_], grid: Grid, options: Options, log: Log
) -> None:
    """Refuse a latest diagonal that the rows do not bear out, whatever blanks are said to mean."""
    origins, developments = grid.origins, grid.developments
    ends, latest = lengths(known), max(1, reach(known))
    due = _past(known.shape, latest).sum(axis=1)
    thin = latest > 1 and options.fills and np.mean(ends == due) <= 0.5
    i = int((ends - np.arange(len(ends))[::-1] == latest).argmax())
    # A list that leaves out quiet cells has no row at all for a new origin that has paid nothing.
    if options.fills and not grid.wide and latest == 2 and quiet_share(known) > 0.1:
        if thin or _lone_cell(known):
            log.doubts.append(
                Misfit(
                    f"The latest diagonal was taken to run through origin {origins[i]}, "
                    f"development {developments[ends[i] - 1]}, though few amounts lie on it. If "
                    "that amount is misplaced, the reserve is too low."
                )
            )
        require_one_diagonal(known, origins, fills=True)
        return
    if _lone_cell(known):
        i = int((known & ~_past(known.shape, 1)).any(axis=1).argmax())
        raise DataError(
            f"Origin {origins[i]} alone has an amount beyond the diagonal on which the others end, "
            f"at development {developments[ends[i] - 1]}. If it is misplaced, mend it. If that row "
            "is not an origin, delete it."
        )
    require_one_diagonal(known, origins, options.fills or not grid.wide)
    if thin:
        raise DataError(
            f"Origin {origins[i]} runs on to development {developments[ends[i] - 1]}, and most of "
            "the diagonal through that cell would have to be invented. Delete any row that is not "
            "an origin, and write out the latest cell of each origin."
        )


def _require_no_hole(known: NDArray[np.bool_], grid: Grid, incremental: bool) -> None:
    origins, developments = grid.origins[: len(known)], grid.developments
    ends, columns = lengths(known), np.arange(known.shape[1])
    holes = ~known & _past(known.shape, max(1, reach(known)))
    inner = ~known & (columns < np.maximum(ends, 1)[:, None])
    i, j = np.argwhere(inner if inner.any() else holes)[0]
    leading = not (holes & (known.cumsum(axis=1) > 0)).any()
    latest = bool((holes & (columns >= ends[:, None])).any())
    when = f", at valuation {text_of(grid.valuations[i + j])}" if i + j in grid.valuations else ""
    advice = what_blanks_mean(incremental, leading, latest)
    if grid.wide and not (inner.any() or incremental):  # such a table repeats a total that stays
        advice = "Write that origin's latest total there, even if it has not changed."
    raise DataError(
        f"The cell at origin {origins[i]}, development {developments[j]} is missing, though it "
        f"lies in the past{when}. First see that no label is mistyped. {advice}"
    )


def _lone_cell(known: NDArray[np.bool_]) -> bool:
    """Whether a single row runs on past a diagonal that would leave the newest origin one cell."""
    beyond = (known & ~_past(known.shape, 1)).any(axis=1)
    return len(known) > 2 and beyond.sum() == 1 and not known[-1].all()


def _doubts_of_filling(known: NDArray[np.bool_], grid: Grid, options: Options) -> list[str]:
    """Signs that blanks which were read as nothing paid mean something else."""
    if grid.listed or not options.fills:
        return []
    if (share := origins_to_an_age(lengths(known))) > 1:
        doubt = (
            f"The rows shorten only at every {share} origins, as when the ages count longer "
            "periods than the origins. If they do, the filled cells lie in the future, and the "
            'reserve is wrong: leave out missing=, and give the length of an age, as period="year".'
        )
        return [Misfit(doubt)]
    if (early := earlier_diagonal(known)).size:
        doubt = (
            f"{len(early)} origins end on one earlier diagonal, and were filled up to the latest. "
            "If they were valued at an earlier date than the rest, the reserve is too low."
        )
        return [Misfit(doubt) if grid.wide else doubt]  # a list may well omit what is unchanged
    return []


def _doubts_of_history(amounts: Array, options: Options) -> list[str]:
    """A sign that the records begin late: nothing up to one diagonal, and amounts along it."""
    paid, diagonal = nonzero(amounts), np.add.outer(*map(np.arange, amounts.shape))
    late = int(paid[0].argmax())  # the oldest origin's first amount
    blank = np.isnan(amounts[0, 0])
    sudden = 1 < late < len(amounts) and not paid[diagonal < late].any()
    sudden = sudden and paid[diagonal == late].mean() > 0.7
    unsaid = blank and options.missing is None and not options.incremental  # missing_is_zero
    if not (sudden or unsaid) or (blank and not options.fills):
        return []
    cure = "leave out those origins" if options.incremental else 'pass missing="unknown"'
    if not (blank or options.incremental):
        cure = f"leave those cells blank, and {cure}"
    return [
        f"The {'blanks' if blank else 'zeros'} at the start of the oldest origins were read as "
        f"nothing paid. If the records only begin later, the reserve will be far too high: {cure}."
    ]


def _doubts(amounts: Array, triangle: Triangle, incremental: bool) -> list[str]:
    """Signs that the amounts are not of the kind that they were said to be."""
    if not incremental:
        return list(link_ratios(triangle) or mistaken_increments(triangle))
    steps = np.diff(amounts, axis=1)
    if not (steps < 0).any() and (steps > 0).sum() >= 10 and triangle.shape[1] >= 5:
        return [
            "The amounts were read as increments, but no row ever falls, as is usual for "
            "cumulative amounts. If they are cumulative, pass incremental=False."
        ]
    return []
