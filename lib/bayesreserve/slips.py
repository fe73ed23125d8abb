"""The last line of defence: notes on data that a method can fit, but that look like a slip.

Every result carries :func:`in_triangle` of its triangle and, failing a note on increments there,
:func:`falling`. A method that takes priors adds :func:`reversed_priors`, and one that takes
incurred claims adds :func:`swapped`. No check changes a figure. ``benchmarks/slips.py`` measures
them on the CAS triangles.
"""

import re
from datetime import date
from typing import Any

import numpy as np
import pandas as pd

from ._checks import Array, counts_from, per_label
from .triangle import Triangle


class Slip(str):
    """A note that doubts the data themselves. It is shown even under a bare ``summary()``."""

    __slots__ = ()


_COMPLETE = Slip(
    "Nothing is left to predict: every origin has reached the last development period. If the "
    "future was filled in, as by fillna(0) or ffill, leave its cells blank (NaN). If they hold the "
    "later outcomes, cut them off with backtest.cut, or with as_at= in read_triangle."
)
_ONE_COLUMN = Slip(
    "Nothing is left to predict: there is only one development period. Give each origin's amount "
    "at every age so far, with a column for each age."
)
_TRANSPOSED = Slip(
    "The triangle looks transposed, with a row for each development period. If so, pass its "
    "transpose (frame.T), so that each row is an origin, the oldest first."
)
_LABEL_COLUMN = Slip(
    "The first column looks like the origins' years or numbers, but was read as claims. If so, "
    "make it the index (frame.set_index, or index_col=0 in pandas.read_csv), or leave it out."
)
_PREMIUM_COLUMN = Slip(
    "Every row falls from its first column to its second, and then grows or settles. If the first "
    "column holds premiums or anything else but claims, leave it out, or name it as premium= in "
    "read_triangle."
)
_INCREMENTS = Slip(
    "The amounts were read as cumulative, but they fall along the rows and do not settle, as "
    "increments do. If they are increments, pass incremental=True to Triangle or read_triangle."
)
_FALLING = Slip(
    "The totals often fall, or the reserve is below zero, which is usual for incurred claims but "
    "rare for paid claims. If increments were read as totals, pass incremental=True to Triangle "
    "or read_triangle."
)
_LINK_RATIOS = Slip(
    "The amounts settle near 1, as link ratios do. If that is what they are, give the claims that "
    "they came from."
)
_ADDED_UP_TWICE = Slip(
    "The amounts of each period grow and then level off, as totals do, instead of dying away. If "
    "cumulative amounts were passed with incremental=True, or added up again, undo that."
)
_REVERSED = Slip(
    "The prior ultimates fit the claims far better in the reverse order. They are read oldest "
    "origin first: if yours start with the newest, reverse them, or pass a Series with the "
    "origins as its index."
)
_SWAPPED = Slip(
    "Paid is mostly above incurred, so the two triangles look swapped. Pass paid first and "
    "incurred (paid plus case reserves) second, both cumulative and in the same unit."
)


def in_triangle(triangle: Triangle) -> tuple[str, ...]:
    """The likeliest slip in a triangle, if any. One slip often sets off the later checks too."""
    for check in (
        _transposed_labels,
        _wrong_first_column,
        _nothing_to_predict,
        link_ratios,
        _transposed_amounts,
        mistaken_increments,
        _added_up_twice,
    ):
        if found := check(triangle):
            return found
    return ()


def mistaken_shape(triangle: Triangle) -> tuple[str, ...]:
    """A note if the table is not one of claims by origin and age, whether totals or increments."""
    return _wrong_first_column(triangle) or link_ratios(triangle)


def mistaken_increments(triangle: Triangle) -> tuple[str, ...]:
    """A note if the cumulative amounts behave like increments.

    Incurred claims often fall too, but then settle and hardly move. Increments die away; or, if
    they shrink slowly or stay level, they go on moving as much as they did at first.
    """
    return (_INCREMENTS,) if _die_away(triangle) or _never_settle(triangle.values) else ()


def falling(triangle: Triangle, reserve: float = 0.0) -> tuple[str, ...]:
    """A note if paid claims go down: in a third of their steps, or in the reserve.

    That is the chain ladder's reserve, or a method's own ``reserve``. Level increments fall in
    half of their steps, and paid totals in hardly any. Increments that first build up fall less
    often, so a fifth of the later steps is enough if the amounts are still on the move. Amounts
    that grow at first and then come to rest are totals, and may waver as they settle.
    """
    C = triangle.values
    later = (np.diff(C[:, 1:]) < 0).sum() > 1 and _falls(C[:, 1:]) > 0.2 and _pace(C)[1] > 0.03
    latest = triangle.latest_values
    ladder = float(latest @ (_to_ultimate(triangle, positive=False) - 1))
    below_zero = min(reserve, ladder) < -1e-9 * abs(latest).sum()
    first, late = _pace(C)
    often = _falls(C) > (2 / 3 if first > 0.1 and late < 0.005 else 1 / 3)
    return (_FALLING,) if below_zero or later or often else ()


def link_ratios(triangle: Triangle) -> tuple[str, ...]:
    """A note if the amounts are fractions that end near 1, and have not grown to it."""
    C = triangle.values
    known = C[triangle.observed]
    if min(C.shape) < 3 or (known % 1 == 0).all() or not 0.8 < np.median(known) < 2:
        return ()
    last = np.nanmedian(C[:, -1])
    return (_LINK_RATIOS,) if 0.9 < last < 1.2 and np.quantile(known, 0.1) > 0.8 else ()


def reversed_priors(triangle: Triangle, prior_ultimates: Any) -> tuple[str, ...]:
    """A note if the priors, one for each origin, fit the claims far better in the reverse order.

    Each origin's share of the priors is set against its share of the chain-ladder ultimates, so
    the priors' level plays no part. An origin counts for as much as it has developed.

    Give the priors as the user did: a Series or dict with the origins' labels has no order to
    get wrong. The labels 0, 1, 2, ... that pandas makes up do not count.
    """
    if isinstance(prior_ultimates, dict):
        return ()
    if isinstance(prior_ultimates, pd.Series) and not counts_from(0, prior_ultimates.index):
        return ()
    m = per_label(prior_ultimates, triangle.origins, "prior_ultimate")
    to_ultimate = _to_ultimate(triangle, positive=True)
    claims = np.maximum(triangle.latest_values, 0)
    if np.count_nonzero(claims) < 3 or not (m > 0).all():
        return ()
    given, backwards = (
        abs(claims / claims.sum() - expected / expected.sum()).sum()
        for expected in (m / to_ultimate, m[::-1] / to_ultimate)
    )
    return (_REVERSED,) if given > max(0.05, 2 * backwards) else ()


def swapped(paid: Triangle, incurred: Triangle) -> tuple[str, ...]:
    """A note if paid exceeds incurred in most of the cells where the two differ.

    A negative amount is as odd in the one triangle as in the other, so it is no evidence.
    """
    if paid.shape != incurred.shape:
        return ()
    P, I = paid.values, incurred.values
    telling = (np.minimum(P, I) >= 0) & (abs(P - I) > 1e-9 * P)
    return (_SWAPPED,) if (P > I)[telling].sum() > (P < I)[telling].sum() else ()


def _to_ultimate(triangle: Triangle, positive: bool) -> Array:
    """Each origin's chain-ladder factor to ultimate; if ``positive``, from positive totals only."""
    before, after = _column_totals(triangle.values)
    usable = (before > 0) & (after > 0) if positive else before != 0
    factors = np.divide(after, before, out=np.ones(len(before)), where=usable)
    return np.append(np.cumprod(factors[::-1])[::-1], 1.0)[triangle.latest_index]


def _die_away(triangle: Triangle) -> bool:
    C, ends = abs(triangle.values), triangle.latest_index
    peaks = np.nanmax(C, axis=1)
    older = (ends >= 0.6 * ends.max()) & (peaks > 0)
    if np.count_nonzero(triangle.increments[:, 1:] < 0) < 2 or not older.any():
        return False
    left = np.median(triangle.latest_values[older] / peaks[older])
    return bool(left < (0.6 if _pace(triangle.values)[1] > 0.15 else 0.03))


def _never_settle(C: Array) -> bool:
    first, late = _pace(C)
    return _falls(C) > 1 / 3 and late > first / 2


def _nothing_to_predict(triangle: Triangle) -> tuple[str, ...]:
    if triangle.shape[1] == 1:
        return (_ONE_COLUMN,)
    return (_COMPLETE,) if triangle.latest_index[-1] == triangle.shape[1] - 1 else ()


def _transposed_labels(triangle: Triangle) -> tuple[str, ...]:
    """Dates belong to the origins. Ages may be dates too, but never they alone."""
    origins, developments = triangle.origins, triangle.developments
    named = (origins.name, developments.name) == ("development", "origin")
    dated = _are_dates(developments) and not _are_dates(origins) and origins.size > 1
    return (_TRANSPOSED,) if named or dated else ()


def _are_dates(labels: pd.Index) -> bool:
    """Whether the first and last labels are dates, or hold a year, as 2019 and "2019Q3" do."""
    return all(
        isinstance(label, date | pd.Period) or re.search(r"(?<![\d.])(19[5-9]|20\d)\d", str(label))
        for label in (labels[0], labels[-1])
    )


def _transposed_amounts(triangle: Triangle) -> tuple[str, ...]:
    """Claims grow and then settle as they age. Here they do so down the columns instead."""
    C, X = triangle.values, triangle.increments
    if min(C.shape) < 4 or _are_dates(triangle.origins):
        return ()
    (first, late), falls = _pace(C), _falls(C)
    if falls > 0.8 and mistaken_increments(triangle):  # of a steady book, level down the columns
        return ()
    for down in (C.T, X.T.cumsum(axis=1)):  # as given, or given with incremental=True
        if (down > 0).sum() < 0.9 * triangle.observed.sum():
            continue
        (first_down, late_down), falls_down = _pace(down), _falls(down)
        slows = late_down < first_down / 2 and first_down * late > 2 * first * late_down
        grows = falls > max(0.15, 4 * falls_down)
        settles = late_down < min(0.1, late / (2 if falls > falls_down else 6))
        if slows and (grows or settles):
            return (_TRANSPOSED,)
    return ()


def _wrong_first_column(triangle: Triangle) -> tuple[str, ...]:
    """An extra column leaves even the youngest origin with two cells."""
    first, steps = triangle.values[:, 0], triangle.increments[:, 1:]
    extra = triangle.latest_index[-1] >= 1
    if len(first) < (2 if extra else 4):
        return ()
    numbered = extra and len(first) > 3 and first[0] in (0, 1) and (np.diff(first) == 1).all()
    if numbered or _are_years(first):
        return (_LABEL_COLUMN,)
    if not extra or len(first) < 3 or triangle.latest_index[-1] == triangle.shape[1] - 1:
        return ()
    grows = (steps[:, 1:] > 0).sum() > 2 * (steps[:, 1:] < 0).sum()
    settles = _pace(triangle.values)[0] > max(0.2, 4 * _pace(triangle.values[:, 1:])[0])
    return (_PREMIUM_COLUMN,) if (steps[:, 0] < 0).all() and (grows or settles) else ()


def _are_years(column: Array) -> bool:
    """Whether a column runs through years, written as 2019, 2019.25, 20193, 201909 or 20190930."""
    for digits, most in ((1, 1), (10, 4), (100, 12), (10_000, 1231)):
        years, part = np.divmod(column, digits)
        steps = np.diff(years) * np.sign(years[-1] - years[0])
        in_range = (years >= 1900) & (years <= 2100) & (part <= most)
        if column[0] != column[-1] and in_range.all() and np.isin(steps, (0, 1)).all():
            return True
    return False


def _added_up_twice(triangle: Triangle) -> tuple[str, ...]:
    X = triangle.increments
    if min(X.shape) < 4:
        return ()
    first, late = _pace(X)
    before, after = _column_totals(X)
    levels_off = late < first / 2 and (late < 0.1 or _falls(X) == 0)
    lasts = after[-1] > 0.8 * before[-1] > 0
    return (_ADDED_UP_TWICE,) if levels_off and lasts else ()


def _column_totals(C: Array) -> tuple[Array, Array]:
    """For each step along the rows, the totals before and after it, where both cells are known."""
    known = ~np.isnan(C[:, :-1] + C[:, 1:])
    return C[:, :-1].sum(axis=0, where=known), C[:, 1:].sum(axis=0, where=known)


def _falls(C: Array) -> float:
    """The share of the steps along the rows that go down."""
    steps = np.diff(C)
    return float((steps < 0).sum() / max(1, np.isfinite(steps).sum()))


def _pace(C: Array) -> tuple[float, float]:
    """How far amounts move along the rows, from 0 (not at all) to 1 (from or to nothing).

    The first figure is for the first step, and the second is the median over the later half of
    the steps. With fewer than two steps both are NaN, so that no comparison holds.
    """
    before, after = C[:, :-1], C[:, 1:]
    moved = np.nansum(abs(after - before), axis=0)
    size = np.nansum(np.maximum(abs(before), abs(after)), axis=0)
    pace = moved[size > 0] / size[size > 0]
    if len(pace) < 2:
        return np.nan, np.nan
    return float(pace[0]), float(np.median(pace[len(pace) // 2 :]))
