"""What the methods return: one shape of result, whatever the model."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar, cast

import numpy as np
import pandas as pd
import scipy
from numpy.typing import ArrayLike

from ._checks import (
    Array,
    Seed,
    as_generator,
    batch_sizes,
    count,
    frozen,
    like_input,
    numbers,
    probabilities,
    refreeze,
)
from ._discounting import discount_factors, payment_times, periods_in_year, warn_if_incurred
from ._html import amount_format, format_frame, notes_html, table_html, with_notes
from .errors import DataError
from .slips import Slip, falling, in_triangle
from .triangle import Triangle


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Result(ABC):
    """A reserve with its prediction error.

    Attributes
    ----------
    method : str
        The method and its main settings, in words.
    notes : tuple of str
        What the method had to decide about these data, such as cells that it left out.
        First comes any sign of a slip in the data, such as increments given as cumulative.
    """

    method: str
    notes: tuple[str, ...] = ()

    @property
    @abstractmethod
    def total_reserve(self) -> float:
        """The prediction of all that is still to be paid."""

    @property
    @abstractmethod
    def total_std_error(self) -> float:
        """The root mean square error of prediction (root MSEP) of the total."""

    @abstractmethod
    def summary(self) -> pd.DataFrame:
        """The main figures as a table, with the total in its last row."""

    def __setstate__(self, state: dict[str, Any]) -> None:
        self.__dict__.update(refreeze(state))

    @property
    def _why_no_error(self) -> str:
        """Why this reserve has no prediction error; empty if it has one."""
        try:
            _ = self.total_std_error
        except DataError as error:
            return str(error)
        return ""

    def _displayed(self) -> tuple[pd.DataFrame, str]:
        """The summary as text, and its title."""
        table = self.summary()
        error = 0.0 if self._why_no_error else self.total_std_error
        formats = dict.fromkeys(table, amount_format([self.total_reserve, error])) | {"cv": ".1%"}
        return format_frame(table, formats), self.method

    def __repr__(self) -> str:
        table, title = self._displayed()
        return "\n".join([title, table.to_string(), *self.notes])

    def _repr_html_(self) -> str:
        table, title = self._displayed()
        table = table.rename(columns=lambda name: name.replace("_", " "))
        return table_html(table, title) + notes_html(self.notes)


@dataclass(frozen=True, eq=False)
class Moments:
    """The reserve of each origin, and the two parts of its mean square error of prediction.

    Given the parameters the origins are independent, so process variances add up. Parameter
    variances do not, as the origins share parameters: their total is given separately.
    """

    reserve: Array
    process_variance: Array
    parameter_variance: Array
    total_parameter_variance: float

    def __post_init__(self) -> None:
        for name in ("reserve", "process_variance", "parameter_variance"):
            object.__setattr__(self, name, frozen(getattr(self, name)))
        variances = np.concatenate(
            [self.process_variance, self.parameter_variance, [self.total_parameter_variance]]
        )
        if not (np.isfinite(self.reserve).all() and np.isfinite(variances).all()):
            raise DataError("The reserve or its variance is too large to be held in a float.")
        if (variances < 0).any():
            raise DataError("The model gives a negative variance on these data.")


class _Notes:
    """A method's notes, behind any slip in the triangle or among them.

    The triangle is examined only when the notes are read: that takes longer than many a fit.
    """

    def __set__(self, result: "TriangleResult", notes: tuple[str, ...]) -> None:
        result.__dict__["notes"] = tuple(notes)

    def __get__(self, result: "TriangleResult | None", owner: type) -> tuple[str, ...]:
        if result is None:
            return ()  # the field's default
        slips = in_triangle(result.triangle)
        named = any("pass incremental=True" in slip for slip in slips)
        vaguest = () if named else falling(result.triangle, result.total_reserve)
        if isinstance(incurred := getattr(result, "incurred", None), Triangle):
            others = (note for note in in_triangle(incurred) if note not in slips)
            slips += tuple(Slip(f"On the incurred claims: {note}") for note in others)
        notes = dict.fromkeys([*slips, *result.__dict__["notes"], *vaguest])
        return tuple(sorted(notes, key=lambda note: (not isinstance(note, Slip), note in vaguest)))


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class TriangleResult(Result):
    """The reserves of a triangle and their errors, by origin and in total.

    A method that gives only a mean and a variance has no distribution of its own. For such a
    method :meth:`sample`, :meth:`quantile` and :meth:`cdf` use the log-normal distribution with
    the mean and variance of the total *ultimate*, less what is already paid. That allows for a
    reserve of either sign. (If the ultimate itself is not positive, they use the normal.)

    Attributes
    ----------
    triangle : Triangle
        The data that were fitted.
    """

    triangle: Triangle
    _moments: Moments
    notes: tuple[str, ...] = cast(Any, _Notes())

    @property
    def moments_only(self) -> bool:
        """Whether the distribution is matched to two moments, and is not the model's own."""
        return True

    @property
    def latest(self) -> pd.Series:
        """The amount to date of each origin."""
        return self.triangle.latest

    @property
    def reserve(self) -> pd.Series:
        """The prediction of what each origin has still to pay."""
        return self._by_origin(self._moments.reserve, "reserve")

    @property
    def ultimate(self) -> pd.Series:
        """The amount to date plus the reserve."""
        return self._by_origin(self.triangle.latest_values + self._moments.reserve, "ultimate")

    @property
    def std_error(self) -> pd.Series:
        """The root MSEP of each origin's reserve."""
        msep = self._moments.process_variance + self._moments.parameter_variance
        return self._by_origin(np.sqrt(msep), "std_error")

    @property
    def process_error(self) -> pd.Series:
        """The root of the part of the MSEP that would remain if the parameters were known."""
        return self._by_origin(np.sqrt(self._moments.process_variance), "process_error")

    @property
    def parameter_error(self) -> pd.Series:
        """The root of the part of the MSEP that comes from not knowing the parameters."""
        return self._by_origin(np.sqrt(self._moments.parameter_variance), "parameter_error")

    @property
    def total_reserve(self) -> float:
        """The sum of the origins' reserves."""
        return float(self._moments.reserve.sum())

    @property
    def total_process_error(self) -> float:
        """The process error of the total."""
        return math.sqrt(self._moments.process_variance.sum())

    @property
    def total_parameter_error(self) -> float:
        """The parameter (or estimation) error of the total, with the origins' covariances."""
        return math.sqrt(self._moments.total_parameter_variance)

    @property
    def total_std_error(self) -> float:
        """The root MSEP of the total reserve."""
        return math.hypot(self.total_process_error, self.total_parameter_error)

    def summary(self) -> pd.DataFrame:
        """Latest, ultimate, reserve, standard error and coefficient of variation, with totals.

        The coefficient of variation ``cv`` is the error over the size of the reserve. Where the
        reserve is zero it is reported as 0 if the error is zero too, and as infinite if not.
        Both are left out for a reserve that has no error. A note on a likely slip in the data is
        printed beneath the table.
        """
        latest = np.append(self.triangle.latest_values, self.triangle.latest_values.sum())
        reserve = np.append(self._moments.reserve, self.total_reserve)
        columns = {"latest": latest, "ultimate": latest + reserve, "reserve": reserve}
        if not self._why_no_error:
            error = np.append(self.std_error, self.total_std_error)
            no_reserve = np.where(error > 0, np.inf, 0)
            cv = np.divide(error, abs(reserve), out=no_reserve, where=reserve != 0)
            columns |= {"std_error": error, "cv": cv}
        origins = self.triangle.origins
        index = pd.Index([*origins, "total"], name=origins.name, tupleize_cols=False)
        slips = tuple(note for note in self.notes if isinstance(note, Slip))
        return with_notes(pd.DataFrame(columns, index=index), slips)

    def sample(self, n: int, *, rng: Seed = None) -> Array:
        """``n`` draws of the total outstanding claims; ``rng`` is a seed or a NumPy generator."""
        return self._sample_total(count(n, "n"), as_generator(rng))

    def quantile(self, p: ArrayLike) -> Any:
        """The amount that the total outstanding claims stay within with probability ``p``.

        A float for one probability, an array for several.
        """
        return like_input(self._quantile(probabilities(p)))

    def cdf(self, amount: ArrayLike) -> Any:
        """The probability that the total outstanding claims are at most ``amount``."""
        return like_input(self._cdf(numbers(amount, "amount")))

    def cash_flows(self) -> pd.Series:
        """The expected payments of each future period, from 1. They add up to the reserve.

        A tail factor is one more step, so an origin pays its tail in the period after it reaches
        the last column, or in period 1 if it is there already. A real tail is paid later, and is
        worth less. On incurred claims these are changes in the incurred amount, and not payments.

        Raises
        ------
        DataError
            If the method's model does not say when the reserve is paid.
        """
        payments = self._expected_payments()
        period = np.arange(payments.shape[1]) - self.triangle.latest_index[:, None]
        flows = np.bincount(period[period > 0], payments[period > 0])[1:]
        index = pd.RangeIndex(1, len(flows) + 1, name="future period")
        return pd.Series(flows, index=index, name="cash_flow", dtype=float)

    def discounted_reserve(
        self, rate: Any, *, paid_at: str = "middle", periods_per_year: int | None = None
    ) -> float:
        """The present value of :meth:`cash_flows`.

        The triangle must hold payments: the reserve of incurred claims leaves out the case
        reserves. One that looks like incurred claims gets a :class:`DataWarning`.

        Parameters
        ----------
        rate : float, sequence, Series or dict
            The effective rate for a *year*, whatever the triangle's periods: 0.03 for 3%. Or a
            curve of yearly spot rates, for the terms 1, 2, ... years or by term, as in
            ``{1: 0.02, 5: 0.03, 20: 0.035}``. It must reach the last payment. Between its terms
            the forward rate is constant.
        paid_at : {"middle", "start", "end"}
            When in each period its payments fall.
        periods_per_year : int, optional
            4 for quarters, 12 for months. By default it is read from origins such as 2019, 2019H2,
            2019Q3 or 2019-07. Origins that are only numbered are taken for years, unless the
            developments run 3, 6, ... or 6, 12, ... months. Labels that leave a doubt are refused.

        Examples
        --------
        >>> import bayesreserve as br
        >>> round(br.odp(br.load("taylor_ashe")).discounted_reserve(0.03))
        17381602
        """
        flows = self.cash_flows().to_numpy()
        times = payment_times(len(flows), paid_at)
        years = times / self._periods_in_year(periods_per_year)
        warn_if_incurred(self)
        return float(flows @ discount_factors(rate, years))

    def _periods_in_year(self, given: int | None) -> int:
        """The number of periods in a year, for all that discounts. A fit may know its own."""
        return periods_in_year(self.triangle, given)

    def _expected_payments(self) -> Array:
        """The expected increments: a row for each origin and a column for each development.

        Observed cells hold zero, and each row adds up to its reserve. A tail is further columns.
        """
        raise DataError(
            f"This method ({self.method}) predicts the ultimate and not when it is paid, so it has "
            "no cash flows. chain_ladder has them."
        )

    @property
    def _developments(self) -> pd.Index:
        return self.triangle.developments

    def _by_development(self, values: Array, name: str) -> pd.Series:
        """A value for each column or, with one fewer, for the step that leaves it."""
        return pd.Series(np.array(values), index=self._developments[: len(values)], name=name)

    def _by_origin(self, values: Array, name: str) -> pd.Series:
        return pd.Series(np.array(values), index=self.triangle.origins, name=name)

    def _sample_total(self, n: int, rng: np.random.Generator) -> Array:
        return self._from_normal(rng.standard_normal(n))

    def _quantile(self, p: Array) -> Array:
        return self._from_normal(scipy.special.ndtri(p))

    def _cdf(self, amounts: Array) -> Array:
        ultimate, spread = self._log_normal()
        excess = amounts - self.total_reserve
        if self.total_std_error == 0:
            return (excess >= 0).astype(float)
        if spread == 0:
            return scipy.special.ndtr(excess / self.total_std_error)
        with np.errstate(divide="ignore"):  # an ultimate of zero or less has probability 0
            log_ratio = np.log1p(np.maximum(excess / ultimate, -1))
        return scipy.special.ndtr(log_ratio / spread + spread / 2)

    def _from_normal(self, z: Array) -> Array:
        ultimate, spread = self._log_normal()
        if spread == 0:
            return self.total_reserve + self.total_std_error * z
        return self.total_reserve + ultimate * np.expm1(spread * z - spread**2 / 2)

    def _log_normal(self) -> tuple[float, float]:
        """The mean ultimate and the standard deviation of its log; 0 if no log-normal fits."""
        ultimate = float(self.triangle.latest_values.sum()) + self.total_reserve
        if ultimate <= 0:
            return ultimate, 0.0
        return ultimate, math.sqrt(math.log1p((self.total_std_error / ultimate) ** 2))


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class PredictiveResult(TriangleResult):
    """The result of a model that has a full predictive distribution.

    :meth:`~TriangleResult.sample` draws from that distribution. :meth:`~TriangleResult.quantile`
    and :meth:`~TriangleResult.cdf` are read off 200,000 draws with a fixed seed, so they repeat
    exactly, and the probability that they refer to has a standard error of at most 0.0012.
    For more precision, take ``numpy.quantile`` of a larger sample.
    """

    _REFERENCE_DRAWS: ClassVar[int] = 200_000
    _CELLS_AT_ONCE: ClassVar[int] = 1_000_000

    @property
    def moments_only(self) -> bool:
        """False: the distribution is the model's own."""
        return False

    @abstractmethod
    def _draw(self, n: int, rng: np.random.Generator) -> Array:
        """Joint draws of each origin's outstanding claims, as an array of n rows."""

    def sample_by_origin(self, n: int, *, rng: Seed = None) -> pd.DataFrame:
        """``n`` joint draws of the outstanding claims, with a column for each origin."""
        n, generator = count(n, "n", each=self.triangle.shape[0]), as_generator(rng)
        draws = [self._draw(size, generator) for size in self._batches(n)]
        return pd.DataFrame(np.concatenate(draws), columns=self.triangle.origins)

    def _batches(self, n: int) -> list[int]:
        return batch_sizes(n, self._CELLS_AT_ONCE // max(self.triangle.shape))

    def _sample_total(self, n: int, rng: np.random.Generator) -> Array:
        return np.concatenate([self._draw(size, rng).sum(axis=1) for size in self._batches(n)])

    @cached_property
    def _reference_sample(self) -> Array:
        return np.sort(self.sample(self._REFERENCE_DRAWS, rng=0))

    def _quantile(self, p: Array) -> Array:
        return np.asarray(np.quantile(self._reference_sample, p))

    def _cdf(self, amounts: Array) -> Array:
        draws = self._reference_sample
        return np.asarray(np.searchsorted(draws, amounts, side="right") / len(draws))
