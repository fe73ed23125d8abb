"""What the drifting chain ladder returns."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from ..._checks import Array, Seed, as_generator, count
from ..._discounting import periods_in_year
from ...results import PredictiveResult
from ...triangle import Triangle
from .prediction import Prediction

# Every future cell is simulated, so the quantiles of a large triangle rest on fewer draws.
_REFERENCE_CELLS, _FEWEST_DRAWS = 20_000_000, 10_000


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class DriftingResult(PredictiveResult):
    """The result of :func:`drifting_chain_ladder`.

    The trend in the settlement rate and the shocks, past and future, are common to all origins. So
    they count as parameters, and ``process_error`` is the part from the dispersion alone. Draws are
    independent. With more than 100 future cells the quantiles rest on fewer than 200,000 of them,
    down to 10,000.

    Attributes
    ----------
    incurred : Triangle or None
        The incurred claims, if they were given; ``triangle`` holds the paid.
    periods_per_year : int
        As given, as read from the labels or, with a note, as guessed.
    """

    incurred: Triangle | None
    periods_per_year: int
    _period_guessed: bool
    _prediction: Prediction
    _expected: Array

    def discounted_reserve(
        self, rate: Any, *, paid_at: str = "middle", periods_per_year: int | None = None
    ) -> float:
        """As :meth:`TriangleResult.discounted_reserve`, by default with the fit's own periods."""
        per_year = self._periods_in_year(periods_per_year)
        return super().discounted_reserve(rate, paid_at=paid_at, periods_per_year=per_year)

    def _periods_in_year(self, given: int | None) -> int:
        """A guess will do for wide priors, but not for discounting."""
        if given is None and self._period_guessed:
            raise ValueError(
                "Rates are yearly, and the labels leave the length of a period in doubt. Pass "
                "periods_per_year: 1 for years, 4 for quarters or 12 for months."
            )
        return periods_in_year(self.triangle, self.periods_per_year if given is None else given)

    def sample_cash_flows(self, n: int, *, rng: Seed = None) -> pd.DataFrame:
        """``n`` joint draws of the payments, with a column for each future period, from 1."""
        model, generator = self._prediction, as_generator(rng)
        draws = []
        for size in model.batches(count(n, "n", each=model.periods)):
            draws.append(flows := np.zeros((size, model.periods)))
            for _, period, paid in model.payments(size, generator):
                flows[:, period] += paid
        periods = pd.RangeIndex(1, model.periods + 1, name="future period")
        return pd.DataFrame(np.concatenate(draws), columns=periods)

    def sample_parameters(self, n: int, *, rng: Seed = None) -> pd.DataFrame:
        """``n`` draws from the posterior of the model of the payments.

        The columns are the ``drift`` of the rates, the size of a ``shock`` and the ``growth`` that
        the neighbours are adjusted for, all for a year; the ``credibility`` of an average cell; and
        the ``dispersion``, which is an amount of money.
        """
        fit, per_year = self._prediction.posterior, self.periods_per_year
        drawn = fit.draw(count(n, "n", each=8 * sum(self.triangle.shape)), as_generator(rng))
        columns = {
            "drift": drawn.drift * per_year,
            "shock": np.round(drawn.shock * np.sqrt(per_year), 12),
            "growth": fit.growth[drawn.base] ** per_year - 1,
            "credibility": fit.credibility[drawn.base],
            "dispersion": drawn.phi * fit.unit,
        }
        return pd.DataFrame(columns)

    def _expected_payments(self) -> Array:
        return self._expected

    def _batches(self, n: int) -> list[int]:
        return self._prediction.batches(n)

    def _draw(self, n: int, rng: np.random.Generator) -> Array:
        outstanding = np.zeros((n, self.triangle.shape[0]))
        for rows, _, paid in self._prediction.payments(n, rng):
            outstanding[:, rows] += paid
        return outstanding

    @cached_property
    def _reference_sample(self) -> Array:
        cells = int((self.triangle.shape[1] - 1 - self.triangle.latest_index).sum())
        affordable = max(_REFERENCE_CELLS // max(cells, 1), _FEWEST_DRAWS)
        return np.sort(self.sample(min(self._REFERENCE_DRAWS, affordable), rng=0))
