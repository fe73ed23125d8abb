"""The tools around :func:`~bayesreserve.annuity_cash_flows`, from the chapter on cash flows.

Build a book of claims, estimate the parameters, add the claims that have no case estimate, and
work with exact discrete distributions.
"""

from .io.life_table import life_table
from .models.cashflows.book import ClaimBook, claim_book, life_expectancy
from .models.cashflows.development import (
    CountForecast,
    LogNormalFactors,
    two_stage_development,
    unreported_counts,
)
from .models.cashflows.discrete import Discrete, claim_distribution, compress, convolve
from .models.cashflows.estimation import (
    LogRatios,
    Scale,
    estimate_contagion,
    estimate_cost_variance,
    estimate_economic_variance,
    estimate_scale,
    pool_groups,
)
from .models.cashflows.portfolio import PortfolioResult, common_variance, portfolio_cash_flows
from .models.cashflows.result import CashFlowResult
from .models.cashflows.simulation import Simulation

__all__ = [
    "CashFlowResult",
    "ClaimBook",
    "CountForecast",
    "Discrete",
    "LogNormalFactors",
    "LogRatios",
    "PortfolioResult",
    "Scale",
    "Simulation",
    "claim_book",
    "claim_distribution",
    "common_variance",
    "compress",
    "convolve",
    "estimate_contagion",
    "estimate_cost_variance",
    "estimate_economic_variance",
    "estimate_scale",
    "life_expectancy",
    "life_table",
    "pool_groups",
    "portfolio_cash_flows",
    "two_stage_development",
    "unreported_counts",
]
