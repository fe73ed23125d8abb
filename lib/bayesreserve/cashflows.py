"""The tools around :func:`~bayesreserve.annuity_cash_flows`, from the chapter on cash flows.

Build a book of claims, estimate the parameters, add the claims that have no case estimate, and
work with exact discrete distributions.
"""

from .io.life_table import life_table
from .models.cashflows.book import claim_book
from .models.cashflows.development import two_stage_development, unreported_counts
from .models.cashflows.discrete import Discrete, claim_distribution, compress, convolve
from .models.cashflows.estimation import (
    estimate_cost_variance,
    estimate_economic_variance,
    estimate_scale,
)
from .models.cashflows.portfolio import PortfolioResult, common_variance, portfolio_cash_flows
from .models.cashflows.simulation import Simulation

__all__ = [
    "Discrete",
    "PortfolioResult",
    "Simulation",
    "claim_book",
    "claim_distribution",
    "common_variance",
    "compress",
    "convolve",
    "estimate_cost_variance",
    "estimate_economic_variance",
    "estimate_scale",
    "life_table",
    "portfolio_cash_flows",
    "two_stage_development",
    "unreported_counts",
]
