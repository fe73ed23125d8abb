"""Checks on the assumptions of Mack's model: residuals, and the two tests of Mack (1994)."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from ..._checks import Array, frozen
from ..._html import format_labels
from ...errors import DataError
from ...triangle import Triangle, as_triangle, first_cell
from .development import (
    development_factors,
    link_judgments,
    link_pairs,
    require_no_negative_cell,
    sample_variances,
    selection_advice,
    unrecorded_notes,
    usable_links,
)
from .diagnostic_formulas import (
    large_or_small,
    minority_moments,
    pooled_correlation,
    rank_correlation,
    standardised_residuals,
)
from .judgment import select_links
from .results import AssumptionTest, MackResiduals


def mack_residuals(
    triangle: Triangle,
    *,
    exclude: Iterable[tuple[Any, Any]] | None = None,
    latest: int | None = None,
) -> MackResiduals:
    r"""How far each link ratio lies from its factor, in standard deviations.

    .. math::

        r_{i,j} = \frac{Y_{i,j} - \hat f_j}{\hat s_j \sqrt{1 / C_{i,j} - 1 / S_j}}.

    In Mack's model these have mean 0 and variance about 1, whatever the origin, development or
    calendar period. The term :math:`1 / S_j` allows for the ratio's own pull on the factor.
    The primer shows how to read them.

    Parameters
    ----------
    triangle : Triangle
    exclude, latest : optional
        Link ratios to leave out, as in :func:`chain_ladder`.

    Returns
    -------
    MackResiduals
        A link ratio from zero has no residual, nor has one with a cell that was never recorded, nor
        a column whose link ratios are all equal.

    Raises
    ------
    DataError
        For a negative amount, or if no column has scatter.

    Examples
    --------
    >>> import bayesreserve as br
    >>> len(br.mack_residuals(br.load("raa")).points)
    44
    """
    whole = as_triangle(triangle)
    triangle = select_links(whole, exclude, latest)
    steps = np.ones(whole.shape[1] - 1, dtype=bool)  # a cell that is left out may be negative
    require_no_negative_cell(triangle, None if triangle is whole else steps)
    varies = np.nan_to_num(link_ranks(triangle)).max(axis=0) > 0
    f, _ = development_factors(triangle, needed=varies)
    s2, n = sample_variances(triangle, f)
    varies &= s2 > 0
    if not varies.any():
        raise DataError(
            "There are no residuals: no development period has two different link ratios that "
            f"start from a positive amount.{selection_advice(triangle)}"
        )
    now, later = link_pairs(triangle)
    residuals = np.full(now.shape, np.nan)
    for j in np.flatnonzero(varies):
        rows = now[:, j] > 0
        C = now[rows, j]
        residuals[rows, j] = standardised_residuals(C, later[rows, j] / C, f[j], s2[j])
    notes = _left_out_notes(triangle)
    if (flat := ~varies & (n > 1)).any():
        names = format_labels(triangle.developments[:-1][flat])
        notes += (f"The link ratios from development {names} are all equal: no residuals.",)
    return MackResiduals(whole, notes, frozen(residuals))


def link_ranks(triangle: Triangle) -> Array:
    """Number each column's distinct link ratios 0, 1, 2, ... upwards; NaN where there is none."""
    now, later = link_pairs(triangle)
    ratios = later / np.where(now > 0, now, np.nan)
    order = np.argsort(ratios, axis=0)
    ascending = np.take_along_axis(ratios, order, axis=0)
    # Ratios that differ by rounding alone are tied, in every currency unit.
    rises = np.diff(ascending, axis=0, prepend=ascending[:1]) > 1e-12 * abs(ascending)
    ranks = np.take_along_axis(rises.cumsum(axis=0), np.argsort(order, axis=0), axis=0)
    return np.where(now > 0, ranks, np.nan)


def calendar_year_test(
    triangle: Triangle,
    *,
    exclude: Iterable[tuple[Any, Any]] | None = None,
    latest: int | None = None,
) -> AssumptionTest:
    r"""Mack's test of whether large or small link ratios gather on some diagonals.

    .. math::

        Z = \sum_{\text{diagonals}} \min(\text{number large}, \text{number small}).

    A link ratio is large or small if it is above or below the median of its column. Inflation, or
    a change in claims handling, makes diagonals one-sided, and :math:`Z` falls below its mean.
    See the primer.

    Parameters
    ----------
    triangle : Triangle
        Link ratios from an amount that is not positive are left out. Where link ratios tie at the
        median, further ones are left out until the column has as many large as small.
    exclude, latest : optional
        Link ratios to leave out, as in :func:`chain_ladder`.

    Returns
    -------
    AssumptionTest

    Raises
    ------
    DataError
        If no diagonal has two link ratios that can be called large or small.

    Examples
    --------
    >>> import bayesreserve as br
    >>> test = br.calendar_year_test(br.load("raa"))
    >>> test.statistic, test.mean, round(test.variance, 4)
    (14.0, 12.875, 3.9785)
    """
    triangle = select_links(as_triangle(triangle), exclude, latest)
    sides = np.array([large_or_small(column) for column in link_ranks(triangle).T], ndmin=2)
    j, i = np.nonzero(sides)
    large, small = (np.bincount(i + j + 1, weights=sides[j, i] == side) for side in (1, -1))
    (kept,) = np.nonzero(large + small > 1)
    if not len(kept):
        raise DataError(
            "The calendar-year test needs a diagonal with two link ratios that are above or below "
            "their columns' medians. This triangle is too small, or has too many ties, zeros "
            f"or gaps.{selection_advice(triangle)}"
        )
    counts = {"large": large[kept], "small": small[kept], "rarer": np.minimum(large, small)[kept]}
    table = pd.DataFrame(counts, index=pd.Index(kept, name="calendar"), dtype=int)
    table[["mean", "variance"]] = [minority_moments(int(n)) for n in (large + small)[kept]]
    return AssumptionTest(
        name="Mack's test for calendar-year effects",
        statistic=float(table["rarer"].sum()),
        mean=float(table["mean"].sum()),
        variance=float(table["variance"].sum()),
        notes=_test_notes(triangle, int((large + small)[kept].sum())),
        _table=table,
    )


def factor_correlation_test(
    triangle: Triangle,
    *,
    exclude: Iterable[tuple[Any, Any]] | None = None,
    latest: int | None = None,
) -> AssumptionTest:
    r"""Mack's test of whether one link ratio foretells the next in the same row.

    .. math::

        T = \frac{\sum_j (n_j - 1) T_j}{\sum_j (n_j - 1)}, \qquad
        \operatorname{Var}(T) = \frac{1}{\sum_j (n_j - 1)},

    where :math:`T_j` is Spearman's rank correlation between the link ratios into and out of
    column :math:`j`, over the :math:`n_j` origins that have both. Mack asks that :math:`T` lie in
    its central 50% range, which is a p-value above 0.5. See the primer.

    Parameters
    ----------
    triangle : Triangle
        Link ratios from an amount that is not positive are left out, and so are constant columns.
        Tied link ratios share their average rank, which leaves the variance as it is.
    exclude, latest : optional
        Link ratios to leave out, as in :func:`chain_ladder`.

    Returns
    -------
    AssumptionTest

    Raises
    ------
    DataError
        If no two neighbouring columns of link ratios both vary over the origins that they share.

    Examples
    --------
    >>> import bayesreserve as br
    >>> round(br.factor_correlation_test(br.load("raa")).statistic, 5)
    0.06956
    """
    triangle = select_links(as_triangle(triangle), exclude, latest)
    ranks, rows = link_ranks(triangle), {}
    for j in range(1, ranks.shape[1]):
        pairs = ranks[~np.isnan(ranks[:, j - 1] + ranks[:, j]), j - 1 : j + 1]
        if len(pairs) > 1 and np.ptp(pairs, axis=0).all():
            rows[j] = len(pairs), rank_correlation(*pairs.T)
    if not rows:
        raise DataError(
            "The correlation test needs two neighbouring columns of link ratios that both vary "
            "over the origins they share. This triangle is too small, or has too many ties, "
            f"zeros or gaps.{selection_advice(triangle)}"
        )
    labels = triangle.developments[list(rows)]
    table = pd.DataFrame(list(rows.values()), index=labels, columns=["pairs", "correlation"])
    T, variance = pooled_correlation(table["correlation"].to_numpy(), table["pairs"].to_numpy())
    return AssumptionTest(
        name="Mack's test for correlation between successive link ratios",
        statistic=T,
        mean=0.0,
        variance=variance,
        notes=_test_notes(triangle, int(table["pairs"].sum())),
        _table=table,
    )


def _left_out_notes(triangle: Triangle) -> tuple[str, ...]:
    notes = unrecorded_notes(triangle)
    if judgments := link_judgments(triangle)[0]:
        notes += [*judgments, "Link ratios that were picked by eye fit better than they should."]
    cells = usable_links(triangle) & (triangle.values[:, :-1] <= 0)
    if cells.any():
        notes.append(
            f"Left out: {cells.sum()} link ratio(s) from an amount that is not positive, first at "
            f"{first_cell(triangle, cells)}."
        )
    return tuple(notes)


def _test_notes(triangle: Triangle, used: int) -> tuple[str, ...]:
    rough = f"The test rests on only {used} observations, so its p-value is a rough guide."
    return _left_out_notes(triangle) + ((rough,) if used < 20 else ())
