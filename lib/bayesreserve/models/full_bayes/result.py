"""What the Bayesian chain ladder returns."""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ..._checks import Array, Mask, like_input, numbers, wrong_kind
from ...results import PredictiveResult
from ..chain_ladder.results import DevelopmentResult
from .formulas import Column, credibility, draw_step, log_likelihood
from .prediction import Steps, draw_shares, one_year_msep, revision_variance
from .sigma_posterior import Prior, SigmaPosterior, log_prior


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class BayesianChainLadderResult(DevelopmentResult, PredictiveResult):
    """The result of :func:`bayesian_chain_ladder`.

    ``factors`` are posterior means. Samples come from the model's own predictive distribution:
    they are independent, and need no Markov chain. For one seed, the rows of ``sample_by_origin``
    add up to ``sample``. A period that the model cannot describe, and that no origin needs, has NaN
    for its estimates, and a note says so.

    Attributes
    ----------
    k : float or None
        The upper bound of the prior on each sigma, as a multiple of its estimate; None for
        empirical Bayes.
    """

    k: float | None
    _columns: Column
    _modelled: Mask
    _scale: Array
    _prior: Prior | None
    _posterior: SigmaPosterior
    _steps: Steps

    @property
    def sigma_estimate(self) -> pd.Series:
        r""":math:`\hat\sigma_j = \hat s_j / \hat f_j`, or the ``sigma`` given in its place."""
        return self._by_development(self._scale, "sigma_estimate")

    @property
    def sigma_rms(self) -> pd.Series:
        r"""The root of the posterior mean of each :math:`\sigma_j^2`."""
        return self._by_development(
            np.sqrt(self._posterior.mean(self._posterior.sigma**2)), "sigma_rms"
        )

    @property
    def credibility(self) -> pd.Series:
        """The posterior mean of :math:`z_j`, the weight of the data in each factor."""
        z = credibility(self._columns[self._posterior.step], self._posterior.sigma)
        return self._by_development(np.minimum(self._posterior.mean(z), 1), "credibility")

    def sigma_density(self, development: Hashable, sigma: ArrayLike) -> Any:
        """The posterior density at ``sigma``, for the period that starts from ``development``.

        A float for one value, an array for several. A sigma that is fixed has no density, and
        raises a ``ValueError``.
        """
        labels = self.triangle.developments[:-1].tolist()
        if not isinstance(development, Hashable) or development not in labels:
            raise ValueError(wrong_kind(development, "development", f"one of {labels}"))
        j, at = labels.index(development), numbers(sigma, "sigma")
        if not self._modelled[j]:
            raise ValueError(
                f"The model does not describe the period from development {development}, which no "
                "origin needs, so its sigma has no density."
            )
        if self.k is None or np.isinf(self._posterior.log_constant[j]):
            raise ValueError(
                f"The sigma of development {development} is fixed at "
                f"{self.sigma_rms.iloc[j]:g}, so it has no density."
            )
        inside = (at > 1e-40 * self._scale[j]) & (at <= self.k * self._scale[j])
        log_h = log_likelihood(self._columns[j], at[inside])
        log_h += log_prior(self._prior, at[inside] / self._scale[j])
        density = np.zeros(at.shape)
        density[inside] = np.exp(log_h - self._posterior.log_constant[j])
        return like_input(density)

    def _by_development(self, values: Array, name: str) -> pd.Series:
        return super()._by_development(np.where(self._modelled, values, np.nan), name)

    @cached_property
    def _revision(self) -> Array:
        return revision_variance(self.triangle, self._columns, self._posterior, self._steps)

    def _one_year_variance(self) -> tuple[Array, float]:
        return one_year_msep(self.triangle, self._steps, self._revision)

    def _walk(self, n: int, rng: np.random.Generator) -> Iterator[tuple[int, Array, Array]]:
        """Each period to come, with draws of its sigma and of the total amount at its end.

        Gamma variables with one rate add up to a gamma, so the origins can be drawn as one.
        """
        latest, last, total = self.triangle.latest_values, self.triangle.latest_index, np.zeros(n)
        for j in range(last[latest > 0].min(initial=len(self._f)), len(self._f)):
            c, (grid, probability) = self._columns[j], self._posterior.of_step(j)
            sigma = rng.choice(grid, size=n, p=probability)
            total = total + latest[last == j].sum()
            total = draw_step(c, sigma, total, rng) if grid.any() else total * c.f
            yield j, sigma, total

    def _draw(self, n: int, rng: np.random.Generator) -> Array:
        # The shares have a stream of their own, so that a seed gives the same totals as in sample.
        sharing = np.random.default_rng(rng.integers(2**63))
        latest = self.triangle.latest_values[:, None]
        C = np.repeat(latest, n, axis=1)
        for j, sigma, total in self._walk(n, rng):
            moving = self.triangle.latest_index <= j
            if sigma.any():
                C[moving] = total * draw_shares(C[moving] / sigma**2, sharing)
            else:
                C[moving] *= self._columns.f[j]
        return (C - latest).T

    def _sample_total(self, n: int, rng: np.random.Generator) -> Array:
        paid = self.triangle.latest_values[self.triangle.latest_index < len(self._f)].sum()
        batches = []
        for size in self._batches(n):
            rng.integers(2**63)  # the seed of the shares, which only _draw needs
            totals = [total for _, _, total in self._walk(size, rng)]
            batches.append(totals[-1] - paid if totals else np.zeros(size))
        return np.concatenate(batches)
