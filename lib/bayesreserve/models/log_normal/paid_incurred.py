"""Merz and Wüthrich's paid-incurred chain, which estimates a tail from case reserves."""

from dataclasses import replace
from typing import Any

import numpy as np

from ..._checks import Array, count, frozen, number
from ...errors import DataError
from ...slips import swapped
from ...triangle import Triangle, as_triangle
from .hertig_formulas import predicted_factor
from .incurred import (
    estimate_tau,
    falling_pattern_notes,
    read_incurred,
    reading_notes,
    require_match,
    require_old_claims,
)
from .paid_incurred_formulas import Normal, direct_evidence, growth_given_readings, posterior
from .results import PaidIncurredResult
from .steps import per_step, prior_notes, read_steps, require_log_scale, with_tail

# Merz and Wüthrich's choice: the tail is as uncertain as this many further incurred steps.
_TAIL_STEPS = 3
# A tail that more than doubles or halves the payments is more often a slip than a fact.
_USUAL_TAIL = 2


def paid_incurred_chain(
    paid: Triangle,
    incurred: Triangle,
    *,
    j_star: int | None = None,
    tau: float | None = None,
    tail_variance: float | None = None,
    nu: Any = None,
    prior_mean: Any = None,
    prior_sd: Any = None,
    volumes: Any = None,
    drift: Any = None,
) -> PaidIncurredResult:
    r"""The reserve with a tail, and its predictive distribution, from paid and incurred claims.

    .. math::

        \begin{aligned}
        \log (C_{i,j} / C_{i,j-1}) &\sim N(\Phi_j, \nu_j^2), & j &= 0, \dots, J + 1, \\
        \log (H_{i,j+1} / H_{i,j}) &\sim N(\delta_j, \tau_j^2), & j &= J^*, \dots, J, \\
        H_{i,J+1} &= C_{i,J+1}, & \Phi_j &\sim N(\Phi_j^0, \omega_j^2).
        \end{aligned}

    Paid :math:`C` and incurred :math:`H` meet at the ultimate, at the end of the tail period.
    The log link ratios are independent given the :math:`\Phi_j`, and their variances are treated as
    known. From :math:`J^*` on, incurred claims are unbiased: :math:`\delta_j = \tau_j^2 / 2`. The
    chapter on tail factors derives the formulas, and shows where Merz and Wüthrich's Table 5
    departs from them.

    Parameters
    ----------
    paid, incurred : Triangle
        Two triangles of the same origins and developments, at the same date. The paid amounts must
        be positive as for :func:`hertig`, and so must the late incurred amounts that are used.
        Either may have cells that were never recorded: the link ratios that are known are used.
    j_star : int, optional
        The column, counted from 0 whatever its label, from which incurred claims are unbiased.
        The default is the last, which assumes least.
    tau : float, optional
        :math:`\tau_j` for :math:`J^* \le j < J`. By default, the sample standard deviation of the
        log incurred link ratios in the last three columns that have any, or from :math:`J^*` on if
        that takes in more.
    tail_variance : float, optional
        :math:`\tau_J^2`, the variance of the last incurred log link ratio; :math:`3 \tau^2` by
        default.
    nu, prior_mean, prior_sd, volumes : optional
        As in :func:`hertig`, with one more period at the end, labelled ``"tail"``. By default all
        priors are flat, and the tail's :math:`\nu` is that of the last column.
    drift : float, sequence, Series or dict, optional
        The expected incurred development, added to :math:`\delta_j`: -0.01 is a release of case
        reserves, about 1% of incurred claims in a period. One for all periods from :math:`J^*`, one
        for each, or a dict or Series for some of them. Like link ratios, and unlike the paid
        parameters, they carry the label of the column that they *leave*; the last is ``"tail"``.

    Returns
    -------
    PaidIncurredResult

    Raises
    ------
    DataError
        For triangles that do not match, an amount that is not positive, or a variance that cannot
        be estimated.
    ValueError
        For an option out of range, such as ``j_star``.

    Examples
    --------
    >>> import bayesreserve as br
    >>> paid, incurred = br.load("dahms_paid"), br.load("dahms_incurred")
    >>> result = br.paid_incurred_chain(paid, incurred, j_star=8)
    >>> round(result.total_reserve), round(result.total_std_error)
    (12588725, 1646355)

    An expert who expects a tail of about 10%, give or take 1%:

    >>> prior = {"prior_mean": {"tail": 0.1}, "prior_sd": {"tail": 0.01}}
    >>> round(br.paid_incurred_chain(paid, incurred, **prior).tail_factor, 3)
    1.096
    """
    paid, incurred = as_triangle(paid, "paid"), as_triangle(incurred, "incurred")
    label_notes = require_match(paid, incurred)
    require_old_claims(paid)
    J, labels = paid.shape[1] - 1, with_tail(paid.developments)
    j_star = _read_j_star(j_star, J)
    xi, nu2, prior, blank, notes = read_steps(paid, labels, nu, prior_mean, prior_sd, volumes)
    tau, tail_variance, tau_notes = _read_tau(incurred, j_star, tau, tail_variance)

    tau2 = np.append(np.full(J - j_star, tau**2), tail_variance)
    leaves = with_tail(paid.developments[j_star:J])
    delta = tau2 / 2 + per_step(drift, leaves, "drift", default=0)
    readings = read_incurred(paid, incurred, nu2, tau2, delta)
    Phi, weights = posterior(xi, nu2, readings, prior)
    z, Lambda_hat, p, q = growth_given_readings(readings, Phi)
    tail_factor, tail_notes = _tail_factor(Phi, nu2)
    result = PaidIncurredResult._of(
        paid,
        nu2,
        weights,
        Phi,
        (Lambda_hat, p, q),
        method=f"Paid-incurred chain, J* = {j_star}",
        notes=(
            *label_notes,
            *notes,
            *tau_notes,
            *prior_notes(*direct_evidence(xi, nu2, readings), prior, labels),
            *tail_notes,
            *reading_notes(paid, incurred, readings, Phi),
        ),
        incurred=incurred,
        tail_factor=tail_factor,
        j_star=j_star,
        tau=tau,
        tail_variance=tail_variance,
        _blank=blank,
        _readings=readings,
        _z=frozen(z),
    )
    # A reading below zero has its own note.
    reserve = np.where(readings.Lambda_tilde < 0, 0, result._moments.reserve)
    falls = falling_pattern_notes(paid, reserve, "The reserve")
    return replace(result, notes=(*result.notes, *falls, *swapped(paid, incurred)))


def _tail_factor(Phi: Normal, nu2: Array) -> tuple[float, list[str]]:
    """The predicted factor of the last period, and a note if it is far from 1."""
    with np.errstate(over="ignore"):
        factor = predicted_factor(Phi.mean[-1], Phi.covariance[-1, -1], nu2[-1])
    advice = "Check that the triangles have one unit, and that the options are on the log scale."
    if factor == np.inf:
        raise DataError(f"The tail factor is too large to be held in a float. {advice}")
    usual = 1 / _USUAL_TAIL <= factor <= _USUAL_TAIL
    return factor, [] if usual else [f"The tail factor is {factor:.4g}. {advice}"]


def _read_j_star(j_star: int | None, J: int) -> int:
    if j_star is not None and count(j_star, "j_star", minimum=0) > J:
        raise ValueError(
            f"j_star must lie between 0 and {J}, not {j_star}: it counts the columns from 0, "
            "whatever their labels."
        )
    return J if j_star is None else int(j_star)


def _read_tau(
    incurred: Triangle, j_star: int, tau: float | None, tail_variance: float | None
) -> tuple[float, float, list[str]]:
    """tau and the tail's variance, as given or by default, and a note if tau comes out as 0."""
    J, notes = incurred.shape[1] - 1, []
    if tail_variance is not None:
        tail_variance = number(tail_variance, "tail_variance", at_least=0)
        require_log_scale(tail_variance, "tail_variance")
    if tau is None:
        try:
            tau = estimate_tau(incurred, j_star)
        except DataError:
            if tail_variance is None or max(j_star, incurred.latest_index.min()) < J:
                raise
            note = "tau cannot be estimated and is not needed: it is shown as NaN."
            return np.nan, tail_variance, [note]
        if tau == 0:
            notes.append(
                "The late incurred link ratios do not vary, so tau is estimated as 0 and they "
                "are treated as certain. The error may be too small; tau overrides it."
            )
    tau = number(tau, "tau", at_least=0)
    require_log_scale(tau, "tau")
    return tau, _TAIL_STEPS * tau**2 if tail_variance is None else tail_variance, notes
