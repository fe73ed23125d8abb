"""The Bayesian over-dispersed Poisson model of England, Verrall and Wüthrich (2012)."""

from dataclasses import dataclass
from itertools import chain
from typing import Any

import numpy as np
import pandas as pd

from ..._checks import Array, Seed, as_generator, count, flag, one_of
from ...slips import reversed_priors
from ...triangle import Triangle, as_triangle
from . import mcmc
from .fit import empty_origin_notes, zero_total_notes
from .gibbs import GibbsRun, Plan, expected_outstanding
from .payments import PaymentsResult
from .posterior import (
    Posterior,
    exact_means,
    flat_prior_draws,
    flat_prior_moments,
    require_variance,
    set_up,
    strong_prior_draws,
    strong_prior_moments,
)

_SHORTEST_CHAIN = 4  # two halves, each with a variance
_WORST_R_HAT = 1.01
_WORST_MC_ERROR = 0.05  # as a share of the reserve


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class BayesianOdpResult(PaymentsResult):
    """The result of :func:`bayesian_odp`.

    After a Gibbs run each sample picks among the run's draws of the parameters, and adds new
    Poisson noise. Otherwise it draws the parameters afresh.
    """

    _posterior: Posterior
    _run: GibbsRun | None

    @property
    def exact(self) -> bool:
        """Whether the reserves and errors come from formulas, and not from Markov chains."""
        return self._run is None

    @property
    def trace(self) -> pd.DataFrame:
        """The total expected outstanding claims in each sweep (rows) of each chain (columns)."""
        return pd.DataFrame(self._chains.total, copy=True).rename_axis(
            index="sweep", columns="chain"
        )

    @property
    def total_reserve_mc_error(self) -> float:
        """The Monte Carlo standard error of the total reserve; 0 if that is exact."""
        return 0.0 if self.exact else mcmc.monte_carlo_error(self._chains.total)

    @property
    def total_std_error_mc_error(self) -> float:
        """The Monte Carlo standard error of the total's root MSEP; 0 if that is exact."""
        if self.exact or self.total_std_error == 0:
            return 0.0
        total = self._chains.total
        msep = self.dispersion * total + (total - self.total_reserve) ** 2
        return self.total_std_error * mcmc.monte_carlo_error(msep / self.total_std_error**2) / 2

    def diagnostics(self) -> pd.DataFrame:
        """Each reserve with its Monte Carlo error, effective sample size and split R-hat."""
        rows = []
        (mu, gamma), total = self._chains.draws(), self._chains.total
        for draws in chain(expected_outstanding(self._posterior, mu, gamma), [total]):
            size = mcmc.effective_draws(draws)
            rows.append([draws.mean(), draws.std(ddof=1) / size**0.5, size, mcmc.r_hat(draws)])
        columns = ["reserve", "mc_error", "effective_draws", "r_hat"]
        return pd.DataFrame(rows, index=self.summary().index, columns=columns)

    @property
    def _chains(self) -> GibbsRun:
        if self._run is None:
            raise ValueError(
                'This result is exact, so it has no chains. To run them, pass sampler="gibbs".'
            )
        return self._run

    def _expected_payments(self) -> Array:
        if self._run is None:
            return exact_means(self._posterior) * ~self.triangle.observed
        mu, gamma = (x.reshape(len(x), -1) for x in self._run.draws())
        return mu @ gamma.T / mu.shape[1] * ~self.triangle.observed

    def _parameters(self, n: int, rng: np.random.Generator) -> tuple[Array, Array]:
        if self._run is None:
            draw = strong_prior_draws if self._posterior.a.any() else flat_prior_draws
            return draw(self._posterior, n, rng)
        mu, gamma = (x.reshape(len(x), -1) for x in self._run.draws())
        picks = rng.integers(mu.shape[1], size=n).astype(np.intp)
        return mu.take(picks, axis=1).T, gamma.take(picks, axis=1).T


def bayesian_odp(
    triangle: Triangle,
    *,
    prior_ultimate: Any = None,
    a: Any = 0,
    dispersion: float | None = None,
    draws: int = 100_000,
    rng: Seed = None,
    sampler: str = "auto",
    chains: int | None = None,
    burn_in: int = 100,
    progress: bool = True,
) -> BayesianOdpResult:
    r"""The posterior mean of the outstanding claims, and their predictive distribution.

    .. math::

        X_{i,j} / \varphi \mid \mu, \gamma \sim \operatorname{Poisson}(\mu_i \gamma_j / \varphi),
        \qquad \mu_i \sim \operatorname{Gamma}(a_i, a_i / m_i),

    with a flat prior on each :math:`\log \gamma_j`. This is Model 3.1 of England, Verrall and
    Wüthrich (2012), and their chapter derives it. As :math:`a` grows from 0 to infinity the
    reserve moves from near the chain ladder's to a Bornhuetter-Ferguson reserve. Both ends have
    exact moments and independent draws; in between a Gibbs sampler runs.

    Parameters
    ----------
    triangle : Triangle
        Increments may be zero or negative, as long as no row or column total is negative. With
        a given dispersion, a row's total need only be above :math:`-a_i \varphi`.
    prior_ultimate : sequence or Series, optional
        :math:`m_i`, needed if any ``a`` is above 0. Only their proportions affect the reserve.
    a : float, or one for each origin
        The prior's shape, from 0 to ``numpy.inf``. Its coefficient of variation is
        :math:`1 / \sqrt{a}`.
    dispersion : float, optional
        :math:`\varphi`, taken as known. The default is Pearson's estimate, as in :func:`odp`.
    draws : int
        The Gibbs draws after the burn-in, over all chains, rounded up to chains of equal length.
        Each takes 8 bytes for every row and every column.
    rng : int or numpy.random.Generator, optional
        A seed, for results that repeat.
    sampler : {"auto", "gibbs"}
        ``"gibbs"`` runs the sampler even where the posterior is known exactly.
    chains : int, optional
        How many chains run side by side. The default is one for every 400 draws, from 4 to 600.
    burn_in : int
        The sweeps that each chain makes before its draws are kept.
    progress : bool
        Whether a run that lasts more than two seconds reports its progress.

    Returns
    -------
    BayesianOdpResult

    Raises
    ------
    DataError
        For a negative total, an unrecorded cell, or a development period on which neither data
        nor prior bear.
    InfiniteVarianceError
        If such a period rests on no more than twice the dispersion.

    Examples
    --------
    >>> import bayesreserve as br
    >>> paid = br.load("wuthrich_merz_incremental")
    >>> round(br.bayesian_odp(paid, dispersion=14_714).total_reserve)
    6048931
    >>> m = br.load("wuthrich_merz_prior_ultimates")
    >>> result = br.bayesian_odp(paid, prior_ultimate=m, a=100, draws=20_000, rng=1)
    >>> round(result.total_reserve, -5)
    6100000.0
    """
    one_of(sampler, "sampler", ("auto", "gibbs"))
    draws, progress = count(draws, "draws", minimum=_SHORTEST_CHAIN), flag(progress, "progress")
    chains = min(max(4, draws // 400), 600) if chains is None else count(chains, "chains")
    burn_in, generator = count(burn_in, "burn_in", minimum=0), as_generator(rng)
    triangle = as_triangle(triangle)
    p = set_up(triangle, prior_ultimate, a, dispersion)
    require_variance(p)
    notes = zero_total_notes(triangle, idle=p.a == 0)
    if prior_ultimate is not None and not p.a.any():
        notes += ("With a = 0 the prior ultimates have no weight.",)
    if prior_ultimate is not None:
        notes += reversed_priors(triangle, prior_ultimate)
    if p.a[0] > 0:
        notes += empty_origin_notes(triangle)
    if sampler == "auto" and (p.known.all() or not p.a.any()):
        how, run = "exact", None
        moments = strong_prior_moments(p) if p.a.any() else flat_prior_moments(p)
    else:
        length = max(-(-draws // chains), _SHORTEST_CHAIN)
        draws = count(length * chains, "draws", each=sum(triangle.shape))
        how = f"{draws:,} Gibbs draws"
        run = GibbsRun(p, Plan(length, chains, burn_in, progress), generator)
        moments = run.moments
        notes += doubts(p, run.total)
    return BayesianOdpResult(
        method=f"Bayesian over-dispersed Poisson model, {p.describe()}, {how}",
        notes=notes,
        triangle=triangle,
        _moments=moments,
        dispersion=p.phi,
        _posterior=p,
        _run=run,
    )


def doubts(p: Posterior, total: Array) -> tuple[str, ...]:
    """Notes on a Gibbs run whose draws of the total should not be relied on."""
    notes = []
    if p.needed.any() and total.std() / total.size**0.5 >= _WORST_MC_ERROR * total.mean():
        notes.append(
            f"The Monte Carlo error is over {_WORST_MC_ERROR:.0%} of the reserve. Take more draws, "
            "and check that the dispersion is in the triangle's unit."
        )
    if (r_hat := mcmc.r_hat(total)) > _WORST_R_HAT:
        notes.append(
            f"The chains disagree on the total (R-hat is {r_hat:.3f}). Run fewer and longer "
            "chains, with a longer burn_in, before relying on these figures."
        )
    return tuple(notes)
