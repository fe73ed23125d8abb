"""Claims reserves and their uncertainty: the library behind *Bayesian Claims Reserving*."""

from . import _moved, backtest, cashflows
from .errors import DataError, DataWarning, InfiniteVarianceError
from .evaluation.comparison import MethodComparison, compare_methods
from .io.cas import cas_premiums, cas_triangles
from .io.datasets import datasets, load
from .io.export import export
from .io.reader import Reading, inspect_file, read_triangle
from .models.capital import RiskMargin, risk_adjustment, risk_margin, sample_cdr
from .models.cashflows import AnnuityResult, annuity_cash_flows
from .models.chain_ladder import (
    AssumptionTest,
    ChainLadderResult,
    MackResiduals,
    calendar_year_test,
    cape_cod,
    chain_ladder,
    factor_correlation_test,
    mack_residuals,
)
from .models.drifting import DriftingResult, drifting_chain_ladder
from .models.full_bayes import BayesianChainLadderResult, bayesian_chain_ladder
from .models.log_normal import HertigResult, PaidIncurredResult, hertig, paid_incurred_chain
from .models.odp import (
    BayesianOdpResult,
    BornhuetterFergusonResult,
    OdpBootstrapResult,
    OdpMapResult,
    OdpResult,
    bayesian_odp,
    bornhuetter_ferguson,
    odp,
    odp_bootstrap,
    odp_map,
)
from .results import PredictiveResult, Result, TriangleResult
from .triangle import Triangle

__version__ = "0.3.0"

__all__ = [
    "AnnuityResult",
    "AssumptionTest",
    "BayesianChainLadderResult",
    "BayesianOdpResult",
    "BornhuetterFergusonResult",
    "ChainLadderResult",
    "DataError",
    "DataWarning",
    "DriftingResult",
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
    "RiskMargin",
    "Triangle",
    "TriangleResult",
    "annuity_cash_flows",
    "backtest",
    "bayesian_chain_ladder",
    "bayesian_odp",
    "bornhuetter_ferguson",
    "calendar_year_test",
    "cape_cod",
    "cas_premiums",
    "cas_triangles",
    "cashflows",
    "chain_ladder",
    "compare_methods",
    "datasets",
    "drifting_chain_ladder",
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
    "risk_adjustment",
    "risk_margin",
    "sample_cdr",
]

_moved.keep_attributes()
