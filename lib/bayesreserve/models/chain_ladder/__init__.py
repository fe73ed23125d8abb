"""The chain ladder: Mack's model, Gisler's priors, and checks on their assumptions.

Origins are independent, and in each development period an origin has

    E[C[i, j+1] | C[i, j]] = f[j] C[i, j],      Var(C[i, j+1] | C[i, j]) = s[j]^2 C[i, j].

Read ``mack_formulas.py`` first, beside the primer. The rest of the mathematics is in
``gisler_formulas.py`` (the estimation error), ``one_year_formulas.py`` (Merz and Wüthrich) and
``diagnostic_formulas.py``. ``development.py`` decides which link ratios go into the formulas.
The actuary's choices are in ``judgment.py`` and ``tail.py``, with ``tail_formulas.py``.
"""

from .advice import young_portfolio_advice
from .cape_cod import cape_cod
from .diagnostics import calendar_year_test, factor_correlation_test, mack_residuals
from .gisler import MODELS, gisler_model
from .mack import chain_ladder
from .results import AssumptionTest, ChainLadderResult, GislerResult, MackResiduals
from .simulation import simulate_mack

__all__ = [
    "MODELS",
    "AssumptionTest",
    "ChainLadderResult",
    "GislerResult",
    "MackResiduals",
    "calendar_year_test",
    "cape_cod",
    "chain_ladder",
    "factor_correlation_test",
    "gisler_model",
    "mack_residuals",
    "simulate_mack",
    "young_portfolio_advice",
]
