"""Claims reserves and their uncertainty: the library behind *Bayesian Claims Reserving*."""

from . import backtest, cashflows
from .errors import DataError, DataWarning, InfiniteVarianceError
from .io.cas import cas_premiums, cas_triangles
from .io.datasets import datasets, load
from .io.export import export
from .io.reader import Reading, inspect_file, read_triangle
from .models.bayesian_chain_ladder import BayesianChainLadderResult, bayesian_chain_ladder
from .models.bayesian_odp import BayesianOdpResult, bayesian_odp
from .models.bornhuetter_ferguson import BornhuetterFergusonResult, bornhuetter_ferguson
from .models.cashflows.annuity import AnnuityResult, annuity_cash_flows
from .models.chain_ladder import ChainLadderResult, chain_ladder
from .models.comparison import MethodComparison, compare_methods
from .models.diagnostic_results import AssumptionTest, MackResiduals
from .models.diagnostics import (
    calendar_year_test,
    factor_correlation_test,
    mack_residuals,
)
from .models.hertig import HertigResult, hertig
from .models.odp import OdpBootstrapResult, OdpResult, odp, odp_bootstrap
from .models.odp_map import OdpMapResult, odp_map
from .models.paid_incurred import PaidIncurredResult, paid_incurred_chain
from .results import PredictiveResult, Result, TriangleResult
from .triangle import Triangle

__all__ = [
    "AnnuityResult",
    "AssumptionTest",
    "BayesianChainLadderResult",
    "BayesianOdpResult",
    "BornhuetterFergusonResult",
    "ChainLadderResult",
    "DataError",
    "DataWarning",
    "HertigResult",
    "InfiniteVarianceError",
    "MackResiduals",
    "MethodComparison",
    "OdpBootstrapResult",
    "OdpMapResult",
    "OdpResult",
    "PaidIncurredResult",
    "PredictiveResult",
    "Reading",
    "Result",
    "Triangle",
    "TriangleResult",
    "annuity_cash_flows",
    "backtest",
    "bayesian_chain_ladder",
    "bayesian_odp",
    "bornhuetter_ferguson",
    "calendar_year_test",
    "cas_premiums",
    "cas_triangles",
    "cashflows",
    "chain_ladder",
    "compare_methods",
    "datasets",
    "export",
    "factor_correlation_test",
    "hertig",
    "inspect_file",
    "load",
    "mack_residuals",
    "odp",
    "odp_bootstrap",
    "odp_map",
    "paid_incurred_chain",
    "read_triangle",
]
