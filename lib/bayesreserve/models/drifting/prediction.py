"""From the posterior to the payments: the triangle run forward, one period at a time."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..._checks import Array, batch_sizes
from ...results import Moments
from . import formulas
from .posterior import Parameters, Posterior

_CELLS_AT_ONCE = 50_000


class Opinion(NamedTuple):
    """What the incurred claims have to say."""

    posterior: Posterior
    case_reserves: Array
    left_open: float  # case reserves over payments, in the column where that is lowest
    weight: float


class Step(NamedTuple):
    """One development period of the origins that have it to come, with a row for each draw."""

    j: int
    rows: slice
    paid: Array  # before the shocks
    variance: Array  # of that, given the parameters and the step's start
    feedback: Array  # what one more unit paid earlier adds to its mean


def walk(
    fit: Posterior,
    drawn: Parameters,
    last: NDArray[np.intp],
    opinion: tuple[float, Array, Array] | None = None,
    rng: np.random.Generator | None = None,
) -> Iterator[Step]:
    """The future increments, in units of the average cell. Without ``rng`` they have no noise.

    ``opinion`` is a weight, and a second expected increment as an amount by origin times a share by
    period.
    """
    C, phi = np.tile(fit.start, (len(drawn.phi), 1)), drawn.phi[:, None]
    weights = formulas.own_weight(fit.N, fit.credibility[:, None, None])
    borrows, most = fit.credibility.min() < 1, max(fit.moved.sum(), fit.start.sum())
    for j in range(last[-1], fit.S.shape[1]):
        rows = slice(int(np.argmax(last <= j)), None)
        z, N = weights[:, rows, j][drawn.base], fit.N[:, rows, j][drawn.base]
        if borrows:  # one lump says little about an origin's size
            z = np.minimum(z, N / (N + phi))
        pace = np.maximum(1 + drawn.by_origin[:, rows] - drawn.by_step[:, j, None], 0)
        rates = drawn.rates[:, :, j, None] * pace  # eq. drift-model
        # Rates measured on almost nothing would compound without limit, so no cell is expected to
        # pay more than the whole triangle has seen.
        free = z * C[:, rows] + (1 - z) * N
        B = np.clip(free, 0, most / (rates[0] + rates[1] + 1e-12))
        if opinion is None:
            up, down = rates * B
        else:
            weight, amounts, shares = opinion
            rates, other = (1 - weight) * rates, weight * amounts[:, rows] * shares[:, j, None]
            up, down = rates * B + np.maximum([other, -other], 0)  # eq. drift-blend
        X = up - down
        if rng is not None:
            X = formulas.lumpy(up, phi, rng)
            if down.any():
                X -= formulas.lumpy(down, phi, rng)
        C[:, rows] += X
        feedback = np.maximum(z * (rates[0] - rates[1]), -1) * (free == B)
        yield Step(j, rows, X, phi * (up + down), feedback)


@dataclass(frozen=True, eq=False)
class Prediction:
    """The fitted model of the payments, with the estimate from incurred claims if there is one."""

    posterior: Posterior
    last: NDArray[np.intp]
    opinion: Opinion | None

    @property
    def periods(self) -> int:
        """The number of future periods with a payment."""
        return int(self.posterior.S.shape[1] - self.last[-1])

    def batches(self, n: int) -> list[int]:
        """Numbers of draws that add up to ``n``, and are small enough to be quick."""
        return batch_sizes(n, _CELLS_AT_ONCE // max(len(self.last), self.periods))

    def payments(
        self, n: int, rng: np.random.Generator
    ) -> Iterator[tuple[slice, NDArray[np.intp], Array]]:
        """Each column of ``n`` futures: its origins, their periods from 0, and what they pay."""
        drawn = self.posterior.draw(n, rng)
        W = formulas.shock_path(drawn.shock[:, None], rng.standard_normal((n, self.periods)))
        for step in walk(self.posterior, drawn, self.last, self._second_opinion(drawn, rng), rng):
            period = step.j - self.last[step.rows]
            yield step.rows, period, self.posterior.unit * W[:, period] * step.paid

    def mean(self, draws: int, rng: np.random.Generator) -> float:
        """The total reserve alone, which is quicker than :meth:`moments`."""
        total = 0.0
        for n in self.batches(draws):
            drawn = self.posterior.draw(n, rng)
            steps = walk(self.posterior, drawn, self.last, self._second_opinion(drawn, rng))
            total += sum(step.paid.sum() for step in steps)
        return self.posterior.unit * total / draws

    def moments(self, draws: int, rng: np.random.Generator) -> tuple[Moments, Array]:
        """The moments of the reserves, and the expected increments.

        Only the parameters are drawn. The noise and the future shocks are added by formula, so that
        a rare large one cannot make the error jump from seed to seed.
        """
        unit = self.posterior.unit
        expected = np.zeros((len(self.last), self.posterior.S.shape[1] + 1))
        with np.errstate(over="ignore", invalid="ignore"):  # Moments refuses overflow
            batches = [self._given_parameters(n, rng, expected) for n in self.batches(draws)]
            mean, noise, shocks, total = (np.concatenate(x) for x in zip(*batches, strict=True))
            expected, square = unit * expected / draws, np.square(unit)
            total_variance = mean.sum(axis=1).var(ddof=1) + total.mean()
            moments = Moments(
                reserve=expected.sum(axis=1),
                process_variance=square * np.maximum(noise.mean(axis=0), 0),
                parameter_variance=square * (mean.var(axis=0, ddof=1) + shocks.mean(axis=0)),
                total_parameter_variance=float(square * total_variance),
            )
        return moments, expected

    def _given_parameters(
        self, n: int, rng: np.random.Generator, expected: Array
    ) -> tuple[Array, Array, Array, Array]:
        """For n draws: each origin's mean, its variances from the noise and from the shocks, and
        the total's from the shocks. The mean increments are added to ``expected``.
        """
        drawn = self.posterior.draw(n, rng)
        V_W = np.expm1(drawn.shock[:, None] ** 2 * np.arange(1, self.periods + 1))  # Var(W_t)
        # R is the sum of the shocked payments so far. V_R, V_C and V_CR are the variances and the
        # covariance that the noise gives R and C; `earlier` is the covariance of R with later W.
        mean, V_R, V_C, V_CR, shocks, earlier = np.zeros((6, n, len(self.last)))
        flows = np.zeros((n, self.periods))
        second = self._second_opinion(drawn, rng)
        for j, rows, X, v, a in walk(self.posterior, drawn, self.last, second):
            period = j - self.last[rows]
            expected[rows, j + 1] += X.sum(axis=0)
            mean[:, rows] += X
            flows[:, period] += X
            V = V_W[:, period]
            shocks[:, rows] += X * (X * V + 2 * earlier[:, rows])
            earlier[:, rows] += X * V
            carried, shared = a * V_C[:, rows], a * V_CR[:, rows]
            V_X = a * carried + v
            V_R[:, rows] += 2 * shared + (1 + V) * V_X
            V_CR[:, rows] += shared + (1 + V) * (carried + V_X)
            V_C[:, rows] += 2 * carried + V_X
        return mean, V_R, np.maximum(shocks, 0), formulas.shock_variance(flows, V_W)

    def _second_opinion(
        self, drawn: Parameters, rng: np.random.Generator
    ) -> tuple[float, Array, Array] | None:
        """What the incurred claims leave to be paid, spread along the pattern of the payments."""
        if self.opinion is None:
            return None
        incurred, case_reserves, left_open, weight = self.opinion
        n, beta = len(drawn.phi), self.posterior.beta
        outstanding = np.tile(case_reserves, (n, 1))
        for step in walk(incurred, incurred.draw(n, rng), self.last):
            outstanding[:, step.rows] += incurred.unit * step.paid
        # The small addition spreads it evenly where nothing was ever paid.
        shares = (drawn.mean_rates + 1e-9) * beta[:-1] / beta[-1]
        to_come = np.cumsum(shares[:, ::-1], axis=1)[:, ::-1] + left_open
        to_come = np.column_stack([to_come, np.ones(n)])[:, self.last]
        return weight, outstanding / self.posterior.unit / to_come, shares  # eq. drift-incurred
