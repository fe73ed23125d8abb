"""The estimators of Hayne's section 5 that take development factors to be log-normal."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ..._html import table_html
from ...errors import DataError
from ...triangle import Triangle, as_triangle
from ..chain_ladder import young_portfolio_advice
from .formulas import count_contagion, log_normal_moments
from .inputs import as_table, require_aligned


@dataclass(frozen=True, eq=False)
class LogNormalFactors:
    """Development factors whose logarithms are independent and normal, column by column.

    Attributes
    ----------
    factors : DataFrame
        A row for each origin, and a column for the development at which each link ratio ends.
    """

    factors: pd.DataFrame

    @property
    def parameters(self) -> pd.DataFrame:
        """The mean and standard deviation of each log link ratio, and of their sum to the end.

        A period with only one factor takes the variance of the period before it.
        """
        logs = np.log(self.factors)
        mean, variance = logs.mean(), logs.var(ddof=1).ffill()
        if mean.isna().any():
            raise DataError(
                f"There is no factor into development {mean.isna().idxmax()}: no origin has a "
                "recorded amount at both ends of that period."
            )
        if variance.isna().any():
            raise DataError(
                f"A variance needs at least two factors into development {variance.index[0]}."
            )
        return pd.DataFrame(
            {
                "mean": mean,
                "std_dev": variance**0.5,
                "cumulative_mean": mean[::-1].cumsum()[::-1],
                "cumulative_std_dev": variance[::-1].cumsum()[::-1] ** 0.5,
            }
        )

    @property
    def variance(self) -> float:
        """The variance of the logarithm of the development from first to last."""
        return float(self.parameters["cumulative_std_dev"].iloc[0] ** 2)


@dataclass(frozen=True, eq=False, repr=False)
class CountForecast(LogNormalFactors):
    """The result of :func:`unreported_counts`.

    Attributes
    ----------
    forecast : DataFrame
        For each origin: the two parameters of its remaining development, the claims reported,
        and the mean and standard deviation of the ultimate number.
    """

    forecast: pd.DataFrame

    @property
    def expected(self) -> float:
        r"""The expected number of unreported claims, :math:`\lambda`."""
        return float((self.forecast["mean"] - self.forecast["reported"]).sum())

    @property
    def std_dev(self) -> float:
        """The standard deviation of that number, with the origins independent."""
        return float(np.linalg.norm(self.forecast["std_dev"]))

    @property
    def contagion(self) -> float:
        """:math:`c`; a :class:`~bayesreserve.DataError` if its estimate is below zero."""
        if self.expected <= 0:
            raise DataError("No further claims are expected, so there is no contagion to estimate.")
        if self.std_dev**2 < self.expected:
            raise DataError(
                "The contagion is a variance, and its estimate is below zero: the count's "
                f"variance, {self.std_dev**2:.4g}, is less than its mean, {self.expected:.4g}. "
                "Use contagion=0, a Poisson count."
            )
        return count_contagion(self.expected, self.std_dev**2)

    @property
    def _title(self) -> str:
        return (
            f"Ultimate numbers of claims: {self.expected:,.1f} are still to be reported, with "
            f"standard deviation {self.std_dev:,.1f}."
        )

    def __repr__(self) -> str:
        return f"{self._title}\n{self.forecast.round(4).to_string()}"

    def _repr_html_(self) -> str:
        shown = self.forecast.rename(columns=lambda name: name.replace("_", " "))
        formats = {"log mean": ".4f", "log std dev": ".4f", "mean": ",.1f", "std dev": ",.1f"}
        return table_html(shown, self._title, formats)


def two_stage_development(current: Any, prior: Any) -> LogNormalFactors:
    r"""The development of case estimates, free of changes in the economic assumptions.

    Each factor is an estimate on the *previous* valuation's assumptions over the estimate made
    at that valuation, as in Hayne's Table 10. The result's ``variance`` adds up the variances of
    the log factors, and estimates :math:`\sigma_{\mathrm c}^2`. See the chapter on cash flows.

    Parameters
    ----------
    current : Triangle, array or DataFrame
        Incurred amounts, by year of first case estimate and discounted to its start, each on its
        own valuation's assumptions. Where some were never recorded, the known factors are used.
    prior : array or DataFrame
        The same on the previous valuation's assumptions: the same shape, with or without the
        first column, and NaN where there is no value.

    Returns
    -------
    LogNormalFactors
        With the ``factors``, the ``parameters`` of their logarithms by period, and ``variance``.
        A period with only one factor takes the variance of the period before it.

    Examples
    --------
    >>> nan = float("nan")
    >>> current = [[100, 105], [125, 137.5], [175, nan]]
    >>> fit = two_stage_development(current, prior=[[110], [143.75], [nan]])
    >>> fit.factors.iloc[:2, 0].round(6).tolist()
    [1.1, 1.15]
    """
    triangle = as_triangle(current, "current")
    base = _positive(triangle.cumulative)
    restated = as_table(prior, "prior").to_numpy()
    if restated.shape == base.shape:
        restated = restated[:, 1:]
    later = base.iloc[:, 1:]
    if restated.shape != later.shape:
        raise DataError(
            f"prior has shape {np.shape(prior)}; it needs that of current, {base.shape}, with or "
            "without the first column."
        )
    if isinstance(prior, pd.DataFrame):
        require_aligned(base.index, prior.index, "current and prior")
        require_aligned(base.columns[-prior.shape[1] :], prior.columns, "current and prior")
    positive, blank = np.isfinite(restated) & (restated > 0), np.isnan(restated)
    beside_a_gap = triangle.unrecorded[:, :-1] | triangle.unrecorded[:, 1:]
    valid = np.where(beside_a_gap, positive | blank, np.where(later.notna(), positive, blank))
    for i, j in np.argwhere(~valid)[:1]:
        raise DataError(
            f"prior is {restated[i, j]:,.10g} for origin {later.index[i]} at development "
            f"{later.columns[j]}: it must be positive where current has a value, else blank."
        )
    return LogNormalFactors(restated / base.shift(axis=1).iloc[:, 1:])


def unreported_counts(counts: Triangle) -> CountForecast:
    r"""The number of unreported claims and its contagion, from a triangle of reported counts.

    The ultimate count of each origin is its latest count times a log-normal factor, whose two
    parameters are sums over the periods to come: Hayne's Tables 13 and 14. The parameters are
    treated as known and the origins as independent. See the chapter on cash flows.

    Parameters
    ----------
    counts : Triangle
        Cumulative numbers of reported claims. Where some were never recorded, the known factors
        are used. They must be positive, except in early columns that every origin has passed;
        such columns are then left out of the result.

    Returns
    -------
    CountForecast
        With the ``expected`` number of unreported claims, its ``std_dev`` and ``contagion``, the
        ``forecast`` by origin, and the ``factors`` and the ``parameters`` of their logarithms.

    Examples
    --------
    >>> import bayesreserve as br
    >>> round(unreported_counts(br.load("hayne_reported_counts")).contagion, 3)
    0.084
    """
    triangle = as_triangle(counts, "counts")
    first = _first_column(triangle)
    table = _positive(
        triangle.cumulative.iloc[:, first:], young_portfolio_advice(triangle, "counts")
    )
    factors = (table / table.shift(axis=1)).iloc[:, 1:]
    steps = LogNormalFactors(factors).parameters
    location, spread = (
        np.append(steps[name], 0)[triangle.latest_index - first]
        for name in ("cumulative_mean", "cumulative_std_dev")
    )
    with np.errstate(over="ignore"):
        mean, std_dev = triangle.latest_values * np.array(log_normal_moments(location, spread))
        if not np.isfinite(std_dev @ std_dev):
            raise DataError("The counts develop so erratically that their variance overflows.")
    columns = {"log_mean": location, "log_std_dev": spread, "reported": triangle.latest_values}
    forecast = pd.DataFrame(columns | {"mean": mean, "std_dev": std_dev}, table.index)
    return CountForecast(factors, forecast)


def _first_column(triangle: Triangle) -> int:
    """The column to start from: 0, or past the unusable periods that every origin has completed."""
    first, ratios = 0, triangle.link_ratios.count().to_numpy()
    for j in range(triangle.latest_index.min()):
        if (triangle.values[:, j] <= 0).any() or ratios[j] < (2 if j == first else 1):
            first = j + 1
    return first


def _positive(table: pd.DataFrame, advice: str = "") -> pd.DataFrame:
    if table.shape[1] < 2:
        raise DataError("Development factors need at least two development periods.")
    for i, j in np.argwhere(table.to_numpy() <= 0)[:1]:
        raise DataError(
            f"Origin {table.index[i]} has {table.iat[i, j]:,.10g} at development "
            f"{table.columns[j]}: log-normal factors need positive amounts.{advice}"
        )
    return table
