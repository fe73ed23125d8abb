"""Hertig's log-normal model of paid claims, with normal or flat priors."""

from typing import Any

import numpy as np

from ...triangle import Triangle, as_triangle
from .hertig_formulas import column_averages, credibility, hertig_growth
from .paid_incurred_formulas import Normal
from .results import HertigResult
from .steps import prior_notes, read_steps


def hertig(
    paid: Triangle,
    *,
    nu: Any = None,
    prior_mean: Any = None,
    prior_sd: Any = None,
    volumes: Any = None,
) -> HertigResult:
    r"""The reserve and its predictive distribution in Hertig's log-normal model, with no tail.

    .. math::

        \xi_{i,j} = \log \frac{C_{i,j}}{C_{i,j-1}} \sim N(\Phi_j, \nu_j^2), \qquad
        \Phi_j \sim N(\Phi_j^0, \omega_j^2), \qquad j = 0, \dots, J.

    The log link ratios are independent given the :math:`\Phi_j`, and the :math:`\nu_j` are treated
    as known. The chapter on tail factors derives the formulas.

    Parameters
    ----------
    paid : Triangle
        Claims whose cumulative amounts are positive, from the youngest origin's latest column on.
        Negative increments are allowed. Where cells were never recorded, the link ratios that are
        known are used.
    nu : float, sequence, Series or dict, optional
        The :math:`\nu_j`: one for all development periods, one for each, or a dict or Series for
        some of them by the label of the column that the period leads to. The others are sample
        standard deviations. A last column with one observation follows Mack's rule from the two
        values before it.
    prior_mean, prior_sd : float, sequence, Series or dict, optional
        :math:`\Phi_j^0` and :math:`\omega_j`, in the same forms. A period that is not named, or
        whose ``prior_sd`` is infinite, has a flat prior. A ``prior_sd`` of 0 fixes :math:`\Phi_j`.
    volumes : sequence, Series or dict, optional
        :math:`C_{i,-1}` for each origin, such as its premium; 1 by default. They give
        :math:`\Phi_0` and :math:`\nu_0` their meaning, and leave the reserves as they are, since
        every origin has completed period 0.

    Returns
    -------
    HertigResult

    Raises
    ------
    DataError
        If a period that is still to come rests on an amount that is not positive, or its mean or
        its variance cannot be estimated.

    Examples
    --------
    >>> import bayesreserve as br
    >>> result = br.hertig(br.load("dahms_paid"))
    >>> round(result.total_reserve), round(result.total_std_error)
    (9772084, 1519464)
    """
    paid = as_triangle(paid, "paid")
    labels = paid.developments
    xi, nu2, prior, blank, notes = read_steps(paid, labels, nu, prior_mean, prior_sd, volumes)
    average, noise = column_averages(xi, nu2)
    weights, Phi_hat, variance = credibility(average, noise, prior)
    growth = hertig_growth(paid.latest_index, nu2, Phi_hat, variance)
    Phi = Normal(Phi_hat, np.diag(variance))
    notes += tuple(prior_notes(average, noise, prior, labels))
    return HertigResult._of(
        paid,
        nu2,
        weights,
        Phi,
        growth,
        method="Hertig's log-normal model",
        notes=notes,
        _blank=blank,
    )
