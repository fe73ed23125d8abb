"""Draws of next year's claims development result, and of the present value of the payments."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ..._checks import Array, Mask, Seed, as_generator, count, of_kind
from ..._discounting import discount_factors, payment_times, warn_if_incurred
from ...results import TriangleResult
from ..full_bayes import BayesianChainLadderResult
from ..full_bayes.formulas import draw_step
from ..full_bayes.prediction import next_estimates, next_steps
from ..odp.payments import PaymentsResult
from .formulas import re_reserve

#: The results whose model can simulate each future period's payments.
SIMULATES_PAYMENTS = (BayesianChainLadderResult, PaymentsResult)


def sample_cdr(fit: BayesianChainLadderResult, n: int, *, rng: Seed = None) -> Array:
    """``n`` draws of the total claims development result of the next period, by re-reserving.

    Each draws one more diagonal from the gamma-gamma model, and predicts the ultimates again
    under the same priors. A loss is negative, and nothing is discounted. The mean is zero, and the
    standard deviation is ``fit.total_one_year_std_error``. Link ratios that were left out stay
    out, and every new one counts.

    Parameters
    ----------
    fit : BayesianChainLadderResult
    n : int
    rng : int or numpy.random.Generator, optional
        A seed, for results that repeat.

    Examples
    --------
    >>> import bayesreserve as br
    >>> fit = br.bayesian_chain_ladder(br.load("wuthrich_merz_cumulative"), k=None)
    >>> round(float(br.sample_cdr(fit, 100_000, rng=1).std()), -4)
    420000.0
    """
    expected = "a result of bayesian_chain_ladder, whose model can draw the next diagonal"
    of_kind(fit, "fit", BayesianChainLadderResult, expected)
    n, generator, L = count(n, "n"), as_generator(rng), _latest_by_step(fit)
    diagonals = (sample_link_ratios(fit, size, generator) for size in fit._batches(n))
    return np.concatenate([re_reserve(L, fit._f, Y, _revised(fit, Y)) for Y in diagonals])


def sample_link_ratios(fit: BayesianChainLadderResult, n: int, rng: np.random.Generator) -> Array:
    """Next period's link ratios: a row for each factor, and a column for each draw."""
    Y = np.repeat(fit._f[:, None], n, axis=1)
    for j, L in enumerate(_latest_by_step(fit)):
        grid, probability = fit._posterior.of_step(j)
        if L > 0 and grid.any():
            Y[j] = draw_step(fit._columns[j], rng.choice(grid, n, p=probability), L, rng) / L
    return Y


def _latest_by_step(fit: BayesianChainLadderResult) -> Array:
    return np.asarray(next_steps(fit.triangle, fit._f)[0].sum(axis=0))


def _revised(fit: BayesianChainLadderResult, Y: Array) -> Array:
    """The posterior mean of each factor, once its new link ratio is known."""
    (f, v, s2), L, c = fit._steps, _latest_by_step(fit), fit._columns
    alpha = np.divide(L * v, L * v + s2, out=np.zeros_like(v), where=L * v > 0)
    revised = f[:, None] + alpha[:, None] * (Y - f[:, None])  # eq. fullbayes-update
    # Under an informative prior the new ratio also moves the credibility weight, through sigma.
    for j in np.flatnonzero((alpha > 0) & (c.g > 1) & np.isfinite(fit._posterior.log_constant)):
        spread = min(np.sqrt(v[j] / alpha[j]) / f[j], 1.0)
        # A second grid resolves the kink where the new ratio repeats a column's only one.
        known = c[j], *fit._posterior.of_step(int(j)), L[j]
        grids = next_estimates(*known, f[j], spread), next_estimates(*known, c.f[j], spread / 100)
        y, p, estimate = np.hstack(grids)
        kept = np.argsort(y)[p[np.argsort(y)] > 1e-100]
        off_line = estimate - f[j] - alpha[j] * (y - f[j])
        revised[j] += np.interp(Y[j], y[kept], off_line[kept])
    return np.asarray(revised)


def sample_present_value(
    fit: TriangleResult,
    n: int,
    rate: Any,
    *,
    rng: Seed = None,
    paid_at: str = "middle",
    periods_per_year: int | None = None,
) -> Array:
    """``n`` draws of the present value of all future payments; see ``discounted_reserve``."""
    expected = "a result of bayesian_chain_ladder, bayesian_odp or odp_bootstrap"
    if not isinstance(fit, SIMULATES_PAYMENTS):
        raise ValueError(f"fit must be {expected}, whose models can draw each period's payments.")
    warn_if_incurred(fit)
    return present_values(fit, count(n, "n"), rate, as_generator(rng), paid_at, periods_per_year)


def present_values(
    fit: BayesianChainLadderResult | PaymentsResult,
    n: int,
    rate: Any,
    generator: np.random.Generator,
    paid_at: str,
    periods_per_year: int | None,
) -> Array:
    """As :func:`sample_present_value`, for a fit that has been checked."""
    times = payment_times(len(fit.cash_flows()), paid_at)
    worth = discount_factors(rate, times / fit._periods_in_year(periods_per_year))
    if isinstance(fit, PaymentsResult):
        draws = [fit._draw_years(size, generator) @ worth for size in fit._batches(n)]
    else:
        draws = [_gamma_values(fit, size, worth, generator) for size in fit._batches(n)]
    return np.concatenate(draws)


def _gamma_values(
    fit: BayesianChainLadderResult, n: int, worth: Array, rng: np.random.Generator
) -> Array:
    value, ell = np.zeros(n), fit.triangle.latest_index
    for j, moving, before, after in _walk(fit, n, len(worth), rng):
        value += worth[j - ell[moving]] @ (after - before)
    return value


def sample_year(fit: BayesianChainLadderResult, n: int, periods: int) -> Array:
    """As :func:`sample_cdr` with the seed 0, for a year of several periods.

    Each factor is revised by credibility. That is exact, unless its prior is informative and its
    sigma unknown; then it is the best straight line in the new amounts.
    """
    (f, v, s2), ell, rng = fit._steps, fit.triangle.latest_index, np.random.default_rng(0)
    latest, draws = fit.triangle.latest_values, []
    for size in fit._batches(n):
        predicted = np.zeros(size)  # for the origins whose year ends before step j
        for j, moving, before, after in _walk(fit, size, periods, rng):
            L, surprise = before.sum(axis=0), (after - f[j] * before).sum(axis=0)
            revised = f[j] + (surprise * v[j] / (L * v[j] + s2[j]) if v[j] > 0 else 0)
            stop = (ell[moving] + periods == j + 1) | (j + 1 == len(f))
            predicted = predicted * revised + after[stop].sum(axis=0)
        draws.append(fit.total_reserve + latest[ell < len(f)].sum() - predicted)
    return np.concatenate(draws)


def _walk(
    fit: BayesianChainLadderResult, n: int, periods: int, rng: np.random.Generator
) -> Iterator[tuple[int, Mask, Array, Array]]:
    """Each factor, the origins that reach it within so many periods, and draws of their amounts."""
    latest, ell = fit.triangle.latest_values, fit.triangle.latest_index
    C = np.repeat(latest[:, None], n, axis=1)
    for j in range(ell[latest > 0].min(initial=len(fit._f)), len(fit._f)):
        c, (grid, probability) = fit._columns[j], fit._posterior.of_step(j)
        moving = (ell <= j) & (j < ell + periods)
        sigma, before = rng.choice(grid, n, p=probability), C[moving]
        C[moving] = after = draw_step(c, sigma, before, rng) if grid.any() else before * c.f
        yield j, moving, before, after
