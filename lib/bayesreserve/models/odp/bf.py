"""Bornhuetter-Ferguson reserves, with the errors of Alai, Merz and Wüthrich and of Mack."""

from dataclasses import dataclass
from typing import Any, NoReturn, cast

import numpy as np
import pandas as pd

from ..._checks import Array, frozen, number, one_of, per_label
from ..._html import format_amount
from ...errors import DataError
from ...results import Moments, TriangleResult
from ...slips import reversed_priors
from ...triangle import Triangle, as_triangle, require_recorded
from ..chain_ladder.development import link_pairs, require_volume, unrecorded_notes, usable_links
from ..chain_ladder.mack_formulas import mack_rule
from . import bf_formulas
from .fit import Fit, choose_dispersion, column_sums, empty_origin_notes, fit_odp, zero_total_notes

_PATTERNS = {
    "chain_ladder": "the chain-ladder pattern",
    "raw": "Mack's raw pattern",
    "normalised": "Mack's normalised pattern",
}


@dataclass(frozen=True, eq=False)
class _ReserveOnly:
    """Stands in for the moments of a reserve that has no error: each variance says why."""

    reserve: Array
    why: str

    def _refuse(self) -> NoReturn:
        raise DataError(self.why)

    process_variance = parameter_variance = total_parameter_variance = property(_refuse)


_Estimate = tuple[Array, Moments | _ReserveOnly, tuple[str, ...]]  # the pattern, and the notes


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class BornhuetterFergusonResult(TriangleResult):
    """The result of :func:`bornhuetter_ferguson`.

    Its parameter error covers both the prior ultimates and the pattern.

    The reserve needs less of the data than its error does. Where there is no error, a note says
    why, :meth:`~bayesreserve.TriangleResult.summary` leaves it out, and asking for an error, a
    quantile or a draw raises :class:`DataError`.
    """

    _m: Array
    _gamma: Array

    @property
    def pattern(self) -> pd.Series:
        """The share of the prior ultimate that is expected in each development period."""
        return self._by_development(self._gamma, "pattern")

    def _expected_payments(self) -> Array:
        future = np.arange(len(self._gamma)) > self.triangle.latest_index[:, None]
        return np.outer(self._m, self._gamma) * future


def bornhuetter_ferguson(
    triangle: Triangle,
    *,
    prior_ultimate: Any,
    pattern: str = "chain_ladder",
    prior_cv: Any = 0.05,
    dispersion: float | None = None,
) -> BornhuetterFergusonResult:
    r"""The prior ultimate times the share of it that is still to come.

    .. math::

        \hat R_i = m_i \sum_{j > \ell_i} \hat\gamma_j

    The chapter on England, Verrall and Wüthrich (2012) compares the three patterns and sets out
    their errors. The result has two moments only; :class:`TriangleResult` names the distribution
    matched to them.

    Parameters
    ----------
    triangle : Triangle
    prior_ultimate : sequence or Series
        :math:`m_i`, each above zero.
    pattern : {"chain_ladder", "raw", "normalised"}
        ``"chain_ladder"`` is the classical method. Like :func:`chain_ladder`, it takes negative
        totals and unrecorded cells. Its error is that of Alai, Merz and Wüthrich (2009), which
        exists only for data that :func:`odp` takes. ``"raw"`` divides each column's total by the
        prior ultimates of the same origins, and ``"normalised"`` scales that to add up to 1.
        Their error is that of Mack (2008). They allow negative totals, but need every cell. That
        error supposes a pattern that adds up to 1, and can be much too small for the raw one.
    prior_cv : float, or one for each origin
        The coefficient of variation of the prior ultimates, whose errors are taken as independent.
    dispersion : float, optional
        :math:`\varphi`, for the chain-ladder pattern only. The default is Pearson's estimate.

    Returns
    -------
    BornhuetterFergusonResult

    Raises
    ------
    DataError
        If the pattern cannot be estimated. The classical share to date is one over the product
        of the factors to come, so it has no meaning if one of them is zero. And an origin with
        nothing to date needs those factors here, although the chain ladder does without them.

    Examples
    --------
    >>> import bayesreserve as br
    >>> paid = br.load("wuthrich_merz_incremental")
    >>> m = br.load("wuthrich_merz_prior_ultimates")
    >>> result = br.bornhuetter_ferguson(paid, prior_ultimate=m)
    >>> round(result.total_reserve, -3), round(result.total_std_error, -3)
    (7357000.0, 472000.0)
    """
    one_of(pattern, "pattern", tuple(_PATTERNS))
    triangle = as_triangle(triangle)
    if prior_ultimate is None:
        raise ValueError("Bornhuetter-Ferguson needs a prior_ultimate for each origin.")
    m = per_label(prior_ultimate, triangle.origins, "prior_ultimate", above=0)
    cv = per_label(prior_cv, triangle.origins, "prior_cv", at_least=0)
    if dispersion is not None:
        if pattern != "chain_ladder":
            raise ValueError(f'dispersion is for pattern="chain_ladder" only, not for "{pattern}".')
        dispersion = number(dispersion, "dispersion", above=0)
    if pattern == "chain_ladder":
        gamma, moments, notes = _classical(triangle, m, cv, dispersion)
    else:
        gamma, moments, notes = _by_mack(triangle, m, cv, normalise=pattern == "normalised")
    if isinstance(moments, _ReserveOnly):
        notes += (moments.why,)
    notes += reversed_priors(triangle, prior_ultimate)
    if not 0.8 <= (level := _level(triangle, m, gamma)) <= 1.25:
        share = f"{level:,.0%}" if level >= 0.01 else "under 1%"
        notes += (
            f"Claims are running at {share} of the prior ultimates: the priors do not fit "
            "the claims. Check their level and their unit.",
        )
    return BornhuetterFergusonResult(
        method=f"Bornhuetter-Ferguson with {_PATTERNS[pattern]}",
        notes=notes,
        triangle=triangle,
        _moments=cast(Moments, moments),
        _m=frozen(m),
        _gamma=frozen(gamma),
    )


def _classical(triangle: Triangle, m: Array, cv: Array, dispersion: float | None) -> _Estimate:
    if triangle.unrecorded.any():
        cause = "That needs every increment, and some were never recorded."
    else:
        try:
            fit = fit_odp(triangle)
            moments = alai_moments(fit, m, cv, choose_dispersion(triangle, dispersion))
            return fit.gamma, moments, zero_total_notes(triangle, idle=np.zeros(len(m), dtype=bool))
        except DataError as error:
            cause = str(error)
    gamma, notes = classical_pattern(triangle)
    cause = f"The error would come from the over-dispersed Poisson model. {cause}"
    return gamma, _reserve_only(triangle, m, gamma, cause), notes


def _by_mack(triangle: Triangle, m: Array, cv: Array, *, normalise: bool) -> _Estimate:
    require_recorded(
        triangle,
        "Mack's patterns add up each column of increments, so they need them all; "
        'pattern="chain_ladder" does not.',
    )
    gamma, notes = mack_pattern(triangle, m, normalise=normalise), empty_origin_notes(triangle)
    try:
        kappa = column_variances(triangle, m, gamma)
    except DataError as error:
        return gamma, _reserve_only(triangle, m, gamma, str(error)), notes
    return gamma, mack_moments(triangle, m, cv, gamma, kappa), notes


def _reserve_only(triangle: Triangle, m: Array, gamma: Array, cause: str) -> _ReserveOnly:
    reserve = bf_formulas.reserves(m, gamma, triangle.latest_index)
    if not np.isfinite(reserve).all():
        raise DataError("The reserve is too large to be held in a float.")
    why = f"This reserve has no prediction error, and so no quantiles or draws. {cause}"
    return _ReserveOnly(frozen(reserve), why)


def _level(triangle: Triangle, m: Array, gamma: Array) -> float:
    """The claims as a share of what the prior ultimates lead one to expect."""
    if not triangle.unrecorded.any():
        return float(mack_pattern(triangle, m, normalise=False).sum())
    return float(triangle.latest_values.sum() / (m @ gamma.cumsum()[triangle.latest_index]))


def classical_pattern(triangle: Triangle) -> tuple[Array, tuple[str, ...]]:
    """The chain ladder's pattern from the link ratios that are known, and notes on it."""
    if not np.nan_to_num(triangle.values).any():
        raise DataError("Every amount is zero, so the pattern has to come from other data.")
    S, after = map(column_sums, link_pairs(triangle))
    steps, last, labels = np.arange(len(S)), triangle.latest_index, triangle.developments
    # A rise from zero, ahead of every origin with claims, says that nothing is paid before it.
    rises = (S == 0) & (after > 0) & (steps < last[triangle.latest_values != 0].min(initial=len(S)))
    start = steps[rises].max(initial=-1) + 1
    needed = steps >= max(start, last.min())
    require_volume(triangle, S, needed)
    if (needed & (after <= 0)).any():
        j = int(np.argmax(needed & (after <= 0)))
        raise DataError(
            f"The factor from development {labels[j]} to {labels[j + 1]} is "
            f"{after[j] / S[j]:.3g}: a total of {format_amount(S[j])} falls to "
            f"{format_amount(after[j])}. The share of the ultimate that is paid to date is one "
            "over the product of the factors to come, so they must be positive. "
            'pattern="raw" does not use the factors.'
        )
    known = (S > 0) & (after > 0)
    theta = np.divide(S, after, out=np.zeros_like(S), where=known)
    notes = unrecorded_notes(triangle)
    j = steps[~known].max(initial=-1)
    if j >= 0 and (S[: j + 1].any() or not usable_links(triangle)[:, : j + 1].any(axis=0).all()):
        notes.append(
            f"The data do not say how the share up to development {labels[j + 1]} is spread, so "
            "the pattern shows all of it there. No reserve depends on that."
        )
    return bf_formulas.chain_ladder_pattern(theta), tuple(notes)


def alai_moments(fit: Fit, m: Array, cv: Array, phi: float) -> Moments:
    """Process variance, the priors' own variance, and the delta method on the factors."""
    last, v = fit.triangle.latest_index, fit.factor_variance(phi)
    reserve = bf_formulas.reserves(m, fit.gamma, last)
    by_origin, total = bf_formulas.alai_error(m, reserve, cv, 1 + fit.growth, v, last)
    return Moments(reserve, phi * reserve, by_origin, total)


def mack_pattern(triangle: Triangle, m: Array, *, normalise: bool) -> Array:
    """Each column's total over the prior ultimates of the origins that it holds."""
    gamma = bf_formulas.raw_pattern(np.nansum(triangle.increments, axis=0), triangle.observed, m)
    if normalise and gamma.sum() <= 1e-13 * abs(gamma).sum():
        raise DataError(
            f"The raw pattern adds up to {gamma.sum():g} by development "
            f"{triangle.developments[-1]}. It must be positive to be normalised."
        )
    return np.asarray(gamma / gamma.sum() if normalise else gamma)


def column_variances(triangle: Triangle, m: Array, gamma: Array) -> Array:
    """The variance of each column's increments for each unit of prior ultimate."""
    n = triangle.observed.sum(axis=0)
    if n[0] < 2:
        raise DataError(
            f"Origin {triangle.origins[0]} is the only one, so no variance can be estimated."
        )
    X, kappa = triangle.increments, np.zeros(len(n))
    for j in np.flatnonzero(n > 1):
        kappa[j] = bf_formulas.column_variance(X[: n[j], j], m[: n[j]], gamma[j])
    if n[-1] < 2:
        kappa[-1] = mack_rule(kappa[-3], kappa[-2]) if len(kappa) > 2 else kappa[0]
    return kappa


def mack_moments(triangle: Triangle, m: Array, cv: Array, gamma: Array, kappa: Array) -> Moments:
    """Mack's error for a pattern that is estimated with the prior ultimates as weights."""
    reserve = bf_formulas.reserves(m, gamma, triangle.latest_index)
    return Moments(reserve, *bf_formulas.mack_error(m, gamma, cv, kappa, triangle.observed))
