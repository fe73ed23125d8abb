"""What the chain ladder, Gisler's models and the checks on Mack's model return."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..._checks import Array
from ..._html import notes_html, table_html
from ...results import TriangleResult
from ...triangle import Triangle
from .development import Estimates, expected_payments, usable_links
from .mack_formulas import projection
from .one_year_formulas import cdr_msep


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class DevelopmentResult(TriangleResult):
    """What the classical and the Bayesian chain ladder both report.

    Attributes
    ----------
    judgments : tuple of str
        What the actuary chose: link ratios left out, selected factors and a tail.
    """

    judgments: tuple[str, ...] = ()
    _f: Array
    _chosen: Triangle  # the triangle, marked with any link ratios that were left out

    def _one_year_variance(self) -> tuple[Array, float]:
        """The MSEP of next year's claims development result, by origin and in total."""
        raise NotImplementedError

    def _expected_payments(self) -> Array:
        return expected_payments(self.triangle, self._f)

    @property
    def factors(self) -> pd.Series:
        """The development factors, each under the label of the column that it starts from."""
        return self._by_development(self._f, "factor")

    @property
    def used_links(self) -> pd.DataFrame:
        """True for each link ratio that counts, laid out like the triangle's link ratios.

        That includes ratios that were left out, but give a selected factor its volume.
        """
        used, steps = usable_links(self._chosen), self.triangle.developments[:-1]
        return pd.DataFrame(used, index=self.triangle.origins, columns=steps, copy=True)

    @property
    def completed(self) -> pd.DataFrame:
        """The cumulative triangle with its future filled in by the factors.

        A cell that was never recorded stays NaN. A tail adds the column ``"ultimate"``.
        """
        latest, ell = self.triangle.latest_values, self.triangle.latest_index
        past, table = np.arange(len(self._f) + 1) <= ell[:, None], self.triangle.cumulative
        if len(self._f) == table.shape[1]:
            table.columns = table.columns.astype(object)
            table.insert(table.shape[1], "ultimate", np.nan, allow_duplicates=True)
        return table.where(past, projection(latest, ell, self._f))

    @property
    def one_year_std_error(self) -> pd.Series:
        """The root MSEP of each origin's claims development result over the next period."""
        return self._by_origin(np.sqrt(self._one_year_variance()[0]), "one_year_std_error")

    @property
    def total_one_year_std_error(self) -> float:
        """The root MSEP of the total claims development result over the next period."""
        return float(np.sqrt(self._one_year_variance()[1]))


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class ChainLadderResult(DevelopmentResult):
    """The result of :func:`chain_ladder`.

    The one-year figures are those of Merz and Wüthrich, which split Mack's error over the future
    years. They do not depend on ``estimation_error``. Link ratios that are left out today stay
    out, and every new one counts: a window of the ``latest`` grows, and does not move on. New link
    ratios update a selected factor or a tail as they would an average with the same volume.

    A tail is one more development period. It is the last entry of ``factors``, ``variances`` and
    ``volumes``, under the last development, and adds a year to :meth:`run_off`.
    """

    _estimates: Estimates

    @property
    def factors(self) -> pd.Series:
        """The development factors, each under the label of the column that it starts from.

        One that cannot be estimated, and that no origin needs, is NaN, and a note says so.
        """
        return super().factors.where(self._estimates.volumes > 0)

    @property
    def volumes(self) -> pd.Series:
        """:math:`S_j`, the total amount behind each factor.

        For a tail it is the volume that would give its standard error: (sigma / se) squared.
        """
        return self._by_development(self._estimates.volumes, "volume")

    @property
    def variances(self) -> pd.Series:
        """Mack's variance parameters :math:`s_j^2`; NaN, with a note, where there is none."""
        s2 = np.where(self._estimates.has_variance, self._estimates.s2, np.nan)
        return self._by_development(s2, "variance")

    def run_off(self) -> pd.DataFrame:
        """The root MSEP of the claims development result of each future year, seen from today.

        There is a row for each origin and for the total, and a column for each future year.
        The squares of a row add up to Mack's MSEP.
        """
        years = range(1, len(self._f) + 1 - self.triangle.latest_index.min())
        msep = {year: np.append(*self._cdr_msep(year)) for year in years}
        table = pd.DataFrame(msep, index=self.summary().index, dtype=float) ** 0.5
        return table.rename_axis(columns="future year")

    def _displayed(self) -> tuple[pd.DataFrame, str]:
        # ``method`` names the estimation error alone, and the table shows the whole error.
        table, method = super()._displayed()
        return table, method.replace(" with ", " with process error and ", 1)

    def _one_year_variance(self) -> tuple[Array, float]:
        return self._cdr_msep(1)

    def _cdr_msep(self, year: int) -> tuple[Array, float]:
        e, ell = self._estimates, self.triangle.latest_index
        C_hat = projection(self.triangle.latest_values, ell, e.f)
        return cdr_msep(C_hat, ell, e.f, e.s2, e.S, year)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class GislerResult(TriangleResult):
    """The result of :func:`gisler_model`."""

    _f: Array
    _mean: Array
    _v: Array

    def _expected_payments(self) -> Array:
        return expected_payments(self.triangle, self._f)

    @property
    def posterior(self) -> pd.DataFrame:
        """The posterior ``mean`` and ``variance`` of each factor; NaN where a note says why."""
        steps = self.triangle.developments[:-1]
        return pd.DataFrame({"mean": self._mean, "variance": self._v}, index=steps, copy=True)


@dataclass(frozen=True, eq=False, repr=False)
class MackResiduals:
    """The result of :func:`mack_residuals`.

    Attributes
    ----------
    triangle : Triangle
        The data that were checked.
    notes : tuple of str
        Which link ratios have no residual, and why.
    """

    triangle: Triangle
    notes: tuple[str, ...]
    _values: Array

    @property
    def table(self) -> pd.DataFrame:
        """The residuals, laid out like the triangle's link ratios; NaN where there is none."""
        origins, developments = self.triangle.origins, self.triangle.developments
        return pd.DataFrame(self._values.copy(), index=origins, columns=developments[:-1])

    @property
    def points(self) -> pd.DataFrame:
        """A row for each residual, with what it may be plotted against.

        ``origin`` and ``development`` label the cell that the link ratio starts from, and
        ``amount`` is that cell. ``calendar`` numbers the diagonal on which it ends, from 0 at the
        top left.
        """
        i, j = np.nonzero(~np.isnan(self._values))
        return pd.DataFrame(
            {
                "origin": self.triangle.origins[i],
                "development": self.triangle.developments[j],
                "calendar": i + j + 1,
                "amount": self.triangle.values[i, j],
                "residual": self._values[i, j],
            }
        )

    def __repr__(self) -> str:
        text = self.table.to_string(na_rep="", float_format="{:.2f}".format)
        return "\n".join(["Standardised residuals of Mack's model", text, *self.notes])

    def _repr_html_(self) -> str:
        shown = self.table.dropna(how="all").dropna(how="all", axis=1)
        caption = "Standardised residuals, under the development that each link ratio starts from"
        return table_html(shown, caption, ".2f") + notes_html(self.notes)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class AssumptionTest:
    """The result of :func:`calendar_year_test` or :func:`factor_correlation_test`.

    Attributes
    ----------
    name : str
        The test, in words.
    statistic : float
        Its value on these data.
    mean, variance : float
        The statistic's moments if the assumption holds.
    notes : tuple of str
        What was left out, and whether the data are too few to rely on the p-value.
    """

    name: str
    statistic: float
    mean: float
    variance: float
    notes: tuple[str, ...]
    _table: pd.DataFrame

    @property
    def z_score(self) -> float:
        """The number of standard deviations by which the statistic exceeds its mean."""
        return (self.statistic - self.mean) / math.sqrt(self.variance)

    @property
    def p_value(self) -> float:
        """The chance of a statistic as far from its mean, either way, by the normal law."""
        return math.erfc(abs(self.z_score) / math.sqrt(2))

    @property
    def table(self) -> pd.DataFrame:
        """The working: a row for each diagonal, or for each pair of neighbouring periods."""
        return self._table.copy()

    def _figures(self) -> dict[str, float]:
        return {
            "statistic": self.statistic,
            "expected": self.mean,
            "standard deviation": math.sqrt(self.variance),
            "p-value": self.p_value,
        }

    def __repr__(self) -> str:
        figures = ", ".join(f"{name} {value:.4g}" for name, value in self._figures().items())
        return "\n".join([f"{self.name}: {figures}", *self.notes])

    def _repr_html_(self) -> str:
        figures = pd.Series(self._figures(), dtype=object)
        if self.p_value < 0.001:
            figures["p-value"] = "below 0.001"
        return table_html(figures.to_frame("value"), self.name, ".3f") + notes_html(self.notes)
