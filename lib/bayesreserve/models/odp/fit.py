"""What the over-dispersed Poisson methods share: the totals, the fit and the dispersion."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ..._checks import Array, Mask, number
from ..._html import format_amount, format_labels
from ...errors import DataError
from ...triangle import Triangle, first_cell, require_recorded
from ..chain_ladder import young_portfolio_advice
from ..chain_ladder.development import idle_notes, link_pairs, require_volume
from . import formulas

# A sum this small beside its terms is zero but for rounding, in every currency unit.
_ROUNDING = 1e-13


def totals(triangle: Triangle) -> tuple[Array, Array]:
    """The row totals and the column totals of the increments: all that the likelihood uses."""
    require_recorded(
        triangle,
        "The over-dispersed Poisson model is fitted to the total of each column of increments, "
        "so it needs them all.",
    )
    size = np.nan_to_num(abs(triangle.values))
    size = np.maximum.accumulate(size, axis=1) * triangle.observed
    rows = _rounded(triangle.latest_values, size.sum(axis=1))
    columns = _rounded(np.nansum(triangle.increments, axis=0), size.sum(axis=0))
    if (columns < 0).any():
        j = int(np.argmax(columns < 0))
        raise DataError(
            f"The increments of development {triangle.developments[j]} add up to "
            f"{format_amount(columns[j])}. In the over-dispersed Poisson model single cells may be "
            "negative, but the total of a column may not. chain_ladder allows it, and "
            'bornhuetter_ferguson with pattern="raw" gives both a reserve and an error.'
        )
    if not columns.any():
        raise DataError("Every development period has a total of zero: there is nothing to fit.")
    return rows, columns


def volumes(triangle: Triangle) -> Array:
    """The volume S[j] behind each development factor."""
    return column_sums(link_pairs(triangle)[0])


def column_sums(cells: Array) -> Array:
    """The sum of each column, exactly zero where its cells cancel."""
    return _rounded(cells.sum(axis=0), abs(cells).sum(axis=0))


def _rounded(total: Array, size: Array) -> Array:
    return np.where(abs(total) > _ROUNDING * size, total, 0.0)


def waiting_steps(columns: Array, S: Array) -> Mask:
    """The first periods, if they start before anything is paid: no reserve needs their factors."""
    return (np.cumsum(columns)[:-1] == 0) & (S == 0)


def solve_chain_ladder(
    rows: Array, K: Array, S: Array, waiting: Mask, last: NDArray[np.intp]
) -> tuple[Array, Array]:
    """mu and gamma for the factors 1 + K / S. The pattern starts after the ``waiting`` periods."""
    growth = np.divide(K, S, out=np.zeros_like(S), where=~waiting)
    mu, gamma = formulas.parameters(rows, growth, last)
    first = waiting.sum()
    gamma[..., [0, first]] = gamma[..., [first, 0]]
    return mu, gamma


@dataclass(frozen=True, eq=False)
class Fit:
    """The maximum-likelihood fit, which is the chain ladder.

    ``growth`` is each factor less 1. It is 0 for the periods before anything is paid, where S is 0.
    """

    triangle: Triangle
    S: Array
    growth: Array
    mu: Array
    gamma: Array

    @property
    def means(self) -> Array:
        """The fitted mean of every cell, past and future."""
        return np.outer(self.mu, self.gamma)

    @property
    def informative(self) -> Mask:
        """The observed cells outside the rows and columns whose total is zero."""
        return self.triangle.observed & (self.means > 0)

    @property
    def degrees_of_freedom(self) -> int:
        """The informative cells, less one parameter for each of their rows and columns but one."""
        return int(self.informative.sum() - (self.mu > 0).sum() - (self.gamma > 0).sum() + 1)

    @property
    def residuals(self) -> Array:
        """The Pearson residuals, (X - mean) / sqrt(mean), with NaN where there is none."""
        means = np.where(self.informative, self.means, np.nan)
        exact = abs(self.triangle.increments - means) <= 100 * _ROUNDING * self.mu[:, None]
        return np.where(exact, 0.0, formulas.pearson_residuals(self.triangle.increments, means))

    def factor_variance(self, phi: float) -> Array:
        """The large-sample variance of each estimated factor."""
        return formulas.factor_variance(1 + self.growth, np.where(self.S > 0, self.S, 1), phi)


def fit_odp(triangle: Triangle) -> Fit:
    """Solve the likelihood equations, which match every row and column total."""
    rows, columns = totals(triangle)
    if (rows < 0).any():
        i = int(np.argmax(rows < 0))
        raise DataError(
            f"The increments of origin {triangle.origins[i]} add up to {format_amount(rows[i])}. "
            "In the over-dispersed Poisson model single cells may be negative, but the total of a "
            "row may not."
        )
    S = volumes(triangle)
    K, waiting = columns[1:], waiting_steps(columns, S)
    require_volume(triangle, S, ~waiting)
    mu, gamma = solve_chain_ladder(rows, K, S, waiting, triangle.latest_index)
    return Fit(triangle, S, np.divide(K, S, out=np.zeros_like(S), where=~waiting), mu, gamma)


def pearson_dispersion(fit: Fit) -> float:
    """The sum of the squared Pearson residuals, over the degrees of freedom."""
    if fit.degrees_of_freedom > 0:
        return formulas.dispersion(fit.residuals[fit.informative], fit.degrees_of_freedom)
    if not fit.gamma[fit.triangle.latest_index.min() + 1 :].any():
        return 0.0  # nothing is left to pay, so the dispersion plays no part
    raise DataError(
        "The dispersion cannot be estimated: outside the rows and columns whose total is zero "
        f"there are {fit.informative.sum()} cells, and as many parameters. That takes a larger "
        "triangle or, except in the bootstrap, a value for dispersion."
    )


def choose_dispersion(triangle: Triangle, dispersion: float | None) -> float:
    """The dispersion that was given or, failing that, Pearson's estimate."""
    if dispersion is None:
        return pearson_dispersion(fit_odp(triangle))
    return number(dispersion, "dispersion", above=0)


def zero_total_notes(triangle: Triangle, idle: Mask | None = None) -> tuple[str, ...]:
    """Say what follows from totals of zero. ``idle`` marks the rows that rest on the data alone."""
    rows, columns = totals(triangle)
    empty_rows = (rows == 0) & (triangle.latest_index < len(columns) - 1)
    notes = idle_notes(triangle, empty_rows if idle is None else empty_rows & idle)
    if (columns == 0).any():
        names = format_labels(triangle.developments[columns == 0])
        notes.append(
            f"The increments add up to zero at development {names}, so the model expects no "
            "payment there and allows for none."
        )
    offsetting = (np.nan_to_num(triangle.increments) != 0) & (np.outer(rows, columns) == 0)
    if offsetting.any():
        notes.append(
            f"{offsetting.sum()} cell(s), the first at "
            f"{first_cell(triangle, offsetting)}, cancel within a row or column. "
            "They have no Pearson residual, so an estimated dispersion may be too small."
        )
    return tuple(notes)


def empty_origin_notes(triangle: Triangle) -> tuple[str, ...]:
    """For a pattern that is measured against the priors: say if the oldest origins drag it down."""
    if not (advice := young_portfolio_advice(triangle)):
        return ()
    return (
        "The oldest origins are empty, and their prior ultimates count as business that has cost "
        f"nothing. If it was never written, the reserve is too low.{advice}",
    )
