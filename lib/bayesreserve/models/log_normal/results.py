"""What Hertig's model and the paid-incurred chain return."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np
import pandas as pd

from ..._checks import Array, Mask, frozen
from ...results import Moments, PredictiveResult
from ...triangle import Triangle
from .hertig_formulas import log_normal_moments
from .incurred import recovery_notes
from .paid_incurred_formulas import Normal, Readings, growth_to_last_column
from .steps import with_tail


@np.errstate(over="ignore", invalid="ignore")  # Moments refuses overflow
def in_money(paid: Triangle, Lambda_hat: Array, p: Array, q: Array) -> Moments:
    """The reserves and their MSEP. Rounding may not take a variance below zero."""
    U, process, estimation = log_normal_moments(paid.latest_values, Lambda_hat, p, q)
    return Moments(
        reserve=U - paid.latest_values,
        process_variance=process,
        parameter_variance=np.maximum(np.diag(estimation), 0),
        total_parameter_variance=max(float(estimation.sum()), 0.0),
    )


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class HertigResult(PredictiveResult):
    """The result of :func:`hertig`.

    Figures for the development periods carry the label of the column that the period leads *to*.
    The first is the period from the origin's volume to its first payment. A period that cannot be
    estimated, and that no origin has still to take, shows NaN and has a note. Draws are exact and
    independent.
    """

    _nu2: Array
    _data_weights: Array
    _Phi: Normal
    _growth: Normal
    _blank: Mask
    _with_tail: "PaidIncurredResult | None" = None  # the result that this one is a part of

    @classmethod
    def _of(
        cls,
        paid: Triangle,
        nu2: Array,
        weights: Array,
        Phi: Normal,
        growth: tuple[Array, Array, Array],
        **fields: Any,
    ) -> Self:
        """The result for a posterior of Phi, and the Lambda_hat, p and q that follow from it."""
        Lambda_hat, p, q = growth
        return cls(
            triangle=paid,
            _moments=in_money(paid, Lambda_hat, p, q),
            _nu2=frozen(nu2),
            _data_weights=frozen(weights),
            _Phi=Normal(frozen(Phi.mean), frozen(Phi.covariance)),
            _growth=Normal(frozen(Lambda_hat), frozen(q + np.diag(p))),
            **fields,
        )

    @property
    def nu(self) -> pd.Series:
        r"""The standard deviations :math:`\nu_j` of the paid log link ratios."""
        return self._by_step(np.sqrt(self._nu2), "nu")

    @property
    def data_weights(self) -> pd.Series:
        r"""The credibility weight of each period's own observations against its prior mean."""
        return self._by_step(self._data_weights, "data_weight")

    @property
    def posterior_mean(self) -> pd.Series:
        r"""The posterior means of the :math:`\Phi_j`."""
        return self._by_step(self._Phi.mean, "posterior_mean")

    @property
    def posterior_covariance(self) -> pd.DataFrame:
        r"""The posterior covariance matrix :math:`\Sigma` of the :math:`\Phi_j`."""
        Sigma = np.where(self._blank | self._blank[:, None], np.nan, self._Phi.covariance)
        return pd.DataFrame(Sigma, self._developments, self._developments)

    def _by_step(self, values: Array, name: str) -> pd.Series:
        return self._by_development(np.where(self._blank, np.nan, values), name)

    def _expected_payments(self) -> Array:
        if self._with_tail is not None:
            return self._with_tail._expected_payments()[:, :-1]
        to_come = np.arange(len(self._nu2)) > self.triangle.latest_index[:, None]
        # eq. tail-hertig-factor, on the log scale
        step = self._Phi.mean + (np.diag(self._Phi.covariance) + self._nu2) / 2
        return self._payments(np.where(to_come, step, 0).cumsum(axis=1))

    def _payments(self, growth: Array) -> Array:
        """Increments, from the log of each cell's expected amount over its origin's latest."""
        return np.diff(self.triangle.latest_values[:, None] * np.expm1(growth), prepend=0)

    def _draw(self, n: int, rng: np.random.Generator) -> Array:
        growth = self._growth.mean + rng.standard_normal((n, len(self._root))) @ self._root
        return self.triangle.latest_values * np.expm1(growth)

    @cached_property
    def _root(self) -> Array:
        """The covariance's symmetric square root, which exists where a Cholesky factor does not."""
        values, vectors = np.linalg.eigh(self._growth.covariance)
        root = vectors * np.sqrt(np.maximum(values, 0)) @ vectors.T
        return root * (np.diag(self._growth.covariance) > 0)  # what is certain stays exact


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class PaidIncurredResult(HertigResult):
    r"""The result of :func:`paid_incurred_chain`.

    Reserves run from the latest *paid* amount to the ultimate, and so include the case reserves.
    Figures for the periods end with one labelled ``"tail"``. Its entry in ``data_weights`` is that
    of the adjusted log ratios of incurred to paid in the last column. Up to :math:`J^*` these
    weights give the posterior mean; later periods are then moved by the other origins' incurred
    claims too.

    Attributes
    ----------
    incurred : Triangle
        The incurred claims; ``triangle`` holds the paid.
    tail_factor : float
        The predicted factor :math:`E[e^{\xi_{J+1}}]` from the last column to the ultimate, for an
        origin whose own incurred claims are not used. For :math:`J^* = J` and flat priors it is
        :math:`(H_{0,J} / C_{0,J}) \exp(\nu_{J+1}^2 + \tau_J^2)`.
    j_star : int
    tau, tail_variance : float
        :math:`J^*`, :math:`\tau` and :math:`\tau_J^2`, as given or as estimated.
    """

    incurred: Triangle
    tail_factor: float
    j_star: int
    tau: float
    tail_variance: float
    _readings: Readings
    _z: Array

    @property
    def incurred_weights(self) -> pd.Series:
        """The credibility weight :math:`z` of each origin's incurred claims against its paid."""
        return self._by_origin(self._z, "incurred_weight")

    def without_tail(self) -> HertigResult:
        """The prediction of what will be paid up to the last column, from the same model and data.

        This is what can be compared with a method that has no tail, or with a completed triangle.
        For :math:`J^* = J` it is the result of :func:`hertig`: the only incurred claims in use then
        bear on the tail alone. For an earlier :math:`J^*`, small case reserves can make a payment
        negative, and a note then says so.
        """
        paid, (Phi_hat, Sigma) = self.triangle, self._Phi
        Lambda_hat, p, q = growth_to_last_column(self._readings, self._Phi, self._nu2)
        result = HertigResult._of(
            paid,
            self._nu2[:-1],
            self._data_weights[:-1],
            Normal(Phi_hat[:-1], Sigma[:-1, :-1]),
            (Lambda_hat, p, q),
            method=f"{self.method}, up to development {paid.developments[-1]} only",
            _blank=self._blank[:-1],
            _with_tail=self,
        )
        pattern = self._readings.e[:, :-1] @ Phi_hat[:-1]
        why = recovery_notes(paid, result._moments.reserve, pattern)
        return replace(result, notes=(*self.notes, *why))

    def _expected_payments(self) -> Array:
        growth = [self._growth.mean + np.diag(self._growth.covariance) / 2]
        for short in range(self.triangle.shape[1]):
            Lambda_hat, p, q = growth_to_last_column(self._readings, self._Phi, self._nu2, short)
            growth.append(Lambda_hat + (p + np.diag(q)) / 2)  # eq. tail-hertig-ultimate
        return self._payments(np.transpose(growth[::-1]))

    @property
    def _developments(self) -> pd.Index:
        return with_tail(self.triangle.developments)
