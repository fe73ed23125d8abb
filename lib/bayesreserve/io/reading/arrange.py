"""Turn a wide table the usual way round: oldest origin first, and columns by rising age."""

from dataclasses import replace

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from ...errors import DataError
from .grid import Grid, ages_at, lengths, nonzero, reach
from .periods import Periods, is_period, parse_periods, require_same_length
from .sheet import Log, Options, Row, quote


def arrange(
    grid: Grid, origins: Row | None, headings: Row | None, options: Options, log: Log
) -> Grid:
    """Put rows and columns in order by their labels or, where those do not tell, by the shape."""
    down, across = parse_periods(origins or []), parse_periods(headings or [])
    ages = pd.Index([across.start[h] for h in headings or []]) if across else grid.developments
    if ages.has_duplicates:
        raise DataError(
            f"The development period of the heading {grid.developments[ages.duplicated()][0]} "
            "appears twice. Keep one triangle in the table."
        )
    if origins and not down:
        odd = [label for label in origins if not is_period(label)]
        if 0 < len(odd) <= len(origins) / 3:
            log.doubts.append(
                f"The row {quote(odd[0])} was read as an origin, though its label is not a period "
                "as the others are. Delete it if it is not one."
            )
    log.facts["layout"] = "wide, by age"
    if options.by is None and _origins_run_across(grid, down, across):
        grid = Grid(grid.amounts.T, grid.developments, grid.origins.rename(None))
        origins, headings, down, across = headings, origins, across, down
        log.facts["layout"] = "wide, with a column for each origin"
    if across and headings:
        across.require_even("development")
        order = np.argsort([across.start[label] for label in headings], kind="stable")
        headings = [headings[c] for c in order]
        grid = replace(grid, amounts=grid.amounts[:, order], developments=grid.developments[order])
    require_same_length(down, across)
    by_valuation = options.by == "valuation" or (
        options.by is None and (bool(across and across.calendar) or _starts_late(grid))
    )
    order = _oldest_first(grid, origins, down, by_valuation)
    if (np.diff(order) < 0).any():
        log.notes.append("The origins were put in order, oldest first.")
        labels = grid.origins if origins is None else grid.origins[order]
        premium = None if grid.premium is None else grid.premium[order]
        grid = Grid(grid.amounts[order], labels, grid.developments, premium)
    if not by_valuation:
        return grid
    log.facts["layout"] = "wide, by valuation date"
    first: ArrayLike = np.arange(len(order))
    if down and across and origins and headings and down.calendar and across.calendar:
        first = -ages_at(down, [origins[r] for r in order], across, headings[:1])
    return _by_age(grid, np.asarray(first))


def _origins_run_across(grid: Grid, down: Periods | None, across: Periods | None) -> bool:
    """Whether ages label the rows, and the columns are years with amounts at the first age."""
    if across is None or down is None or down.calendar or not down.usual_ages:
        return False
    if not across.calendar:
        return down.step != 1 and across.step == 1
    lower_left = np.tril(nonzero(grid.amounts), -1)
    upside_down = np.tril(nonzero(grid.amounts[::-1]), -1)
    return bool(lower_left.any() and upside_down.any()) or down.step != 1


def _starts_late(grid: Grid) -> bool:
    """Whether each row starts a column after the one before, and all end in the last column."""
    rows, columns = grid.amounts.shape
    if not 2 <= rows <= columns:
        return False
    before = np.tri(rows, columns, -1, dtype=bool)
    for amounts in (grid.amounts, grid.amounts[::-1]):
        if np.array_equal(np.isnan(amounts), before):
            return True
        if rows > 2 and np.array_equal(amounts == 0, before):
            raise DataError(
                "Each row starts with one zero more than the last, as if the columns were "
                'valuation dates. Pass by="valuation" if they are, or by="age" if not.'
            )
    return False


def _oldest_first(
    grid: Grid, origins: Row | None, down: Periods | None, by_valuation: bool
) -> NDArray[np.intp]:
    order = np.arange(len(grid.amounts))
    if down and origins and len(down.points) == len(origins):
        if down.calendar or not down.gap:
            down.require_even("origin")
            order = np.argsort([down.start[label] for label in origins])
        if down.calendar or not (down.gap or down.points[0] <= 1):
            return order
    amounts = grid.amounts[order]
    if by_valuation:
        started = lengths(nonzero(amounts)[:, ::-1])
        return order[::-1] if 0 < started[0] < started[-1] else order
    for cells in (~np.isnan(amounts), nonzero(amounts)):
        as_given, reversed_ = reach(cells), reach(cells[::-1])
        if as_given != reversed_:
            # Among zeros, only a clean triangle is reason enough to turn the table over.
            turn = reversed_ < as_given and (np.isnan(amounts).any() or _is_staircase(cells[::-1]))
            return order[::-1] if turn else order
    return order


def _is_staircase(cells: NDArray[np.bool_]) -> bool:
    on_diagonal = lengths(cells) == reach(cells) + np.arange(len(cells))[::-1]
    return bool(on_diagonal.sum() >= 2)


def _by_age(grid: Grid, first: NDArray[np.intp]) -> Grid:
    """Slide each row left, so that its first valuation is in column 0."""
    rows, columns = grid.amounts.shape
    if first.max() < 0 or (first[0] == -1 and np.isnan(grid.amounts[1:2, 0]).all()):
        first = first - first[0]  # every origin is first valued after its own period
    if first[0] < 0:
        raise DataError(
            f"The valuations start at {grid.developments[0]}, so the early development of origin "
            f"{grid.origins[0]} is missing. Add it, or delete the origins before that date."
        )
    early = nonzero(grid.amounts) & (np.arange(columns) < first[:, None])
    if early.any():
        i, j = np.argwhere(early)[0]
        raise DataError(
            f"Origin {grid.origins[i]} has an amount under {quote(grid.developments[j])}, before "
            'it began. If the columns are ages and not valuation dates, pass by="age".'
        )
    amounts = np.full((rows, columns), np.nan)
    for i, start in enumerate(np.minimum(first, columns)):
        amounts[i, : columns - start] = grid.amounts[i, start:]
    return replace(grid, amounts=amounts, developments=pd.RangeIndex(columns), by_valuation=True)
