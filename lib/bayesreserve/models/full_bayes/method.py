"""The gamma-gamma Bayesian chain ladder, with the variance parameters known or unknown."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from ..._checks import Array, frozen
from ...triangle import Triangle, as_triangle
from ..chain_ladder.development import (
    development_factors,
    link_judgments,
    link_pairs,
    mack_variances,
    needed_steps,
    require_no_negative_cell,
    unrecorded_notes,
    unused_step_notes,
    zero_cell_notes,
)
from ..chain_ladder.judgment import select_links
from .checks import (
    checked_k,
    factor_prior,
    modelled_steps,
    moderate,
    require_finite_variance,
    require_gamma_steps,
    sigma_notes,
)
from .formulas import Column, epsilon
from .prediction import long_term_moments, step_moments
from .result import BayesianChainLadderResult
from .sigma_posterior import Prior, point_masses, sigma_posterior


def bayesian_chain_ladder(
    triangle: Triangle,
    k: float | None = 5,
    *,
    sigma_prior: Prior | None = None,
    sigma: Any = None,
    prior_factors: Any = None,
    prior_shape: Any = None,
    exclude: Iterable[tuple[Any, Any]] | None = None,
    latest: int | None = None,
) -> BayesianChainLadderResult:
    r"""The chain ladder with priors on both its factors and its variance parameters.

    .. math::

        C_{i,j+1} \mid C_{i,j}, \Theta_j, \sigma_j &\sim
        \operatorname{Gamma}(C_{i,j} / \sigma_j^2,\ \Theta_j / \sigma_j^2), \\
        \Theta_j &\sim \operatorname{Gamma}(g_j,\ f_j^0 (g_j - 1)), \\
        \sigma_j &\sim \operatorname{Uniform}(0,\ k \hat\sigma_j).

    The factor is :math:`F_j = 1 / \Theta_j`. By default :math:`g_j \to 1`, and the reserve is the
    chain ladder's. The chapter on Peters, Targino and Wüthrich (2017) derives the ultimate and
    the one-year error. Both are exact for any of the priors, but for numerical integration.

    Parameters
    ----------
    triangle : Triangle
        Where cells were never recorded, the link ratios that are known are used. A column whose
        link ratios are all alike gets :math:`\sigma_j = 0` and adds no error; the result's
        ``notes`` say so.
    k : float or None
        Each sigma may be up to ``k`` times its estimate; above 1. None fixes it at the estimate:
        empirical Bayes, which their figures label k = 1.
    sigma_prior : callable, optional
        The prior density of :math:`\sigma_j / \hat\sigma_j`, in place of the uniform: a function
        of an array, such as ``scipy.stats.lognorm(0.5).pdf``. It is cut off at ``k``, and need
        not integrate to 1. It is integrated on a grid that refines itself, which may miss an
        isolated spike narrower than about 1% of its position.
    sigma : float, sequence or Series, optional
        Your own :math:`\hat\sigma_j` for each period, in place of Mack's
        :math:`\hat s_j / \hat f_j`. Its square is in the triangle's currency unit.
    prior_factors, prior_shape : float, sequence or Series, optional
        Together, an informative prior: each factor's mean :math:`f_j^0`, and the shape
        :math:`g_j \ge 1`. A shape of 1 is the flat prior; one above 2 gives the factor the prior
        coefficient of variation :math:`1 / \sqrt{g_j - 2}`.
    exclude, latest : optional
        Link ratios to leave out of the likelihood, as in :func:`chain_ladder`. For the one-year
        error they stay out, and every new one counts. In place of selected factors, give a prior.

    Returns
    -------
    BayesianChainLadderResult

    Raises
    ------
    DataError
        As :func:`chain_ladder` does; and if a period that is still to be predicted has a factor of
        zero or, unless ``k`` is None, any link ratio of zero.
    InfiniteVarianceError
        If, in such a period, the prior allows :math:`\sigma_j^2 (2 - g_j) \ge S_j`. The message
        gives the largest ``k`` that works.

    Examples
    --------
    >>> import bayesreserve as br
    >>> result = br.bayesian_chain_ladder(br.load("wuthrich_merz_cumulative"), k=5)
    >>> round(result.total_std_error), round(result.total_one_year_std_error)
    (605361, 534310)
    """
    whole = as_triangle(triangle)
    triangle = select_links(whole, exclude, latest)
    judgments, caveats = link_judgments(triangle)
    k = checked_k(k, sigma_prior)
    needed, modelled = needed_steps(triangle), modelled_steps(triangle)
    require_no_negative_cell(triangle, needed)
    c = columns(triangle, *factor_prior(triangle, prior_shape, prior_factors))
    require_gamma_steps(triangle, needed & (~modelled | (np.isinf(c.eps) & (k is not None))))
    if sigma is None:
        s2, notes = mack_variances(triangle, development_factors(triangle, needed)[0])
        scale = np.sqrt(s2) / c.f
    else:
        scale = moderate(sigma, triangle, "sigma", 1e30)
        notes = (*unrecorded_notes(triangle), *zero_cell_notes(triangle))
    scale = scale * modelled
    notes += (*unused_step_notes(triangle, ~modelled, "factor or sigma"),)
    require_finite_variance(triangle, c, scale * needed, k)
    posterior = point_masses(scale) if k is None else sigma_posterior(c, scale, k, sigma_prior)
    steps = step_moments(c, posterior, needed)
    notes += (*sigma_notes(triangle, c, scale, k, needed, steps.s2 == 0),)
    shape = "uniform" if sigma_prior is None else "own"
    kind = "empirical Bayes" if k is None else f"{shape} prior on sigma with k = {k:g}"
    return BayesianChainLadderResult(
        method=f"Bayesian chain ladder, {kind}" + ", informative factors" * bool((c.g > 1).any()),
        notes=(*judgments, *caveats, *notes),
        triangle=whole,
        judgments=judgments,
        k=k,
        _moments=long_term_moments(triangle, steps),
        _f=frozen(steps.f),
        _chosen=triangle,
        _columns=c,
        _modelled=frozen(modelled, bool),
        _scale=frozen(scale),
        _prior=sigma_prior,
        _posterior=posterior,
        _steps=steps,
    )


def columns(triangle: Triangle, g: Array | None = None, f0: Array | None = None) -> Column:
    """All the development periods of a triangle; without ``g`` and ``f0`` the prior is flat.

    A period that the model cannot describe is given one link ratio, from 1 to 1, as a stand-in.
    """
    f, S = development_factors(triangle, needed_steps(triangle))
    now, later = link_pairs(triangle)
    outside = ~modelled_steps(triangle)
    now[:, outside] = later[:, outside] = 0.0
    now[0, outside] = later[0, outside] = f[outside] = S[outside] = 1.0
    usable = now > 0
    ratio = np.divide(later, now * f, out=np.ones_like(now), where=usable)
    ratio[abs(ratio - 1) <= 1e-13] = 1.0  # off the factor by rounding alone
    n = usable.sum(axis=0)
    with np.errstate(divide="ignore"):
        eps = np.where(n > 1, epsilon(now, ratio), 0.0)
    g, f0 = np.ones_like(f) if g is None else g, f if f0 is None else f0
    return Column(np.where(usable, now, np.inf), n, S, f, eps, g, f0)
