"""Claims reserves and their uncertainty: the library behind *Bayesian Claims Reserving*."""

from importlib import import_module
from typing import Any

from .errors import DataError, DataWarning, InfiniteVarianceError
from .io.datasets import datasets, load
from .models.chain_ladder import ChainLadderResult, chain_ladder
from .results import PredictiveResult, Result, TriangleResult
from .triangle import Triangle

__all__ = [
    "ChainLadderResult",
    "DataError",
    "DataWarning",
    "InfiniteVarianceError",
    "PredictiveResult",
    "Result",
    "Triangle",
    "TriangleResult",
    "chain_ladder",
    "datasets",
    "load",
]

_METHODS = [
    "models.diagnostics",
    "models.bayesian_chain_ladder",
    "models.odp",
    "models.bayesian_odp",
    "models.odp_map",
    "models.bornhuetter_ferguson",
    "models.paid_incurred",
    "models.cashflows",
    "io.reader",
    "io.export",
    "io.cas",
    "models.comparison",
]


def __getattr__(name: str) -> Any:
    """Find a public name in the ``__all__`` of the module that defines it."""
    failures = []
    for path in (
        [] if name.startswith("_") or name in ("teaching", "cashflows", "backtest") else _METHODS
    ):
        try:
            module = import_module(f".{path}", __name__)
        except (ImportError, SyntaxError) as error:
            failures.append(f"{path}: {error}")
            continue
        if name in getattr(module, "__all__", ()):
            return getattr(module, name)
    raise AttributeError(f"bayesreserve has no attribute {name!r} ({failures})")
