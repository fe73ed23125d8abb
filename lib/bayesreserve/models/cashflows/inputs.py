"""What the cash-flow models are given, and the checks on it."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ..._checks import Array, number
from ...errors import DataError


@dataclass(frozen=True, eq=False)
class Model:
    """A book of lifetime claims and all that is assumed about it.

    ``survival_shapes`` are those of the survival rate's beta posterior; None if the rate is known.
    """

    payments: Array
    mortality: Array
    escalation: Array
    discount: Array
    cost_variance: float
    economic_variance: float
    survival_shapes: tuple[float, float] | None


@dataclass(frozen=True)
class OtherClaims:
    """The claims that have no case estimate: Hayne's N_B, r, z, lambda, a, d and c, in order."""

    formula_claims: int = 0
    formula_scale: float = 1.0
    formula_variance: float = 0.0
    unreported_claims: float = 0.0
    unreported_scale: float = 1.0
    unreported_variance: float = 0.0
    contagion: float = 0.0


def as_table(values: Any, name: str) -> pd.DataFrame:
    """A copy as a table of floats; a flat sequence is one row. Unlabelled columns count from 1."""
    try:
        array = np.array(values, dtype=float, ndmin=2)
    except (TypeError, ValueError):
        raise DataError(f"{name} must hold numbers only, in rows of equal length.") from None
    if array.ndim != 2 or array.size == 0:
        raise DataError(
            f"{name} needs at least one row and one column; its shape is {array.shape}."
        )
    table = pd.DataFrame(array, columns=pd.RangeIndex(1, array.shape[1] + 1), copy=False)
    if isinstance(values, pd.DataFrame):
        table.index = values.index
        if not values.columns.equals(pd.RangeIndex(array.shape[1])):
            table.columns = values.columns
    return table


def as_column(values: Any, name: str, *, above: float = -np.inf) -> pd.Series:
    """A sequence of finite numbers above a bound, with its labels if it has any."""
    table = as_table(values, name)
    if len(table) > 1:
        raise DataError(f"{name} must be a flat sequence; its shape is {table.shape}.")
    column = pd.Series(table.to_numpy()[0], values.index if isinstance(values, pd.Series) else None)
    bad = column[~(np.isfinite(column) & (column > above))]
    if len(bad):
        bound = f" above {above:g}" if np.isfinite(above) else ""
        raise DataError(
            f"{name} is {bad.iloc[0]:g} at {bad.index[0]}: it must be a finite number{bound}."
        )
    return column


def require_same_length(**columns: Any) -> None:
    """Refuse sequences that cannot be paired off."""
    if len({len(column) for column in columns.values()}) > 1:
        lengths = ", ".join(f"{name} has {len(column)}" for name, column in columns.items())
        raise DataError(f"The lengths must match, but {lengths}.")


def read_book(payments: Any, mortality: Any) -> tuple[Array, Array, pd.Index]:
    """Checked, read-only copies of the two claimants-by-years arrays, and the years' labels."""
    amounts, rates = as_table(payments, "payments"), as_table(mortality, "mortality")
    if amounts.shape != rates.shape:
        raise DataError(
            f"payments has shape {amounts.shape} and mortality has shape {rates.shape}: "
            "both need a row for each claimant and a column for each future year."
        )
    labelled = isinstance(payments, pd.DataFrame) and isinstance(mortality, pd.DataFrame)
    if labelled and not amounts.index.equals(rates.index):
        raise DataError("payments and mortality must list the same claimants in the same order.")
    b, q = amounts.to_numpy(), rates.to_numpy()
    _require(np.isfinite(b) & (b >= 0), amounts, "payments", "a finite amount of at least 0")
    _require((q >= 0) & (q <= 1), rates, "mortality", "a probability between 0 and 1")
    b.flags.writeable = q.flags.writeable = False
    return b, q, amounts.columns.rename("year")


def _require(valid: Any, table: pd.DataFrame, name: str, rule: str) -> None:
    if not valid.all():
        x, t = np.unravel_index(np.argmin(valid), valid.shape)
        raise DataError(
            f"{name} is {table.iat[x, t]:g} for claimant {table.index[x]} in year "
            f"{table.columns[t]}: it must be {rule}."
        )


def posterior_shapes(exposures: Any, survivors: Any, prior: Any) -> tuple[float, float] | None:
    """The shapes of the survival rate's beta posterior (Appendix B); None without a study."""
    if not isinstance(prior, tuple | list | np.ndarray) or np.shape(prior) != (2,):
        raise ValueError(f"prior must be the two shapes of a beta distribution, not {prior!r}.")
    alive, dead = (number(shape, "Each shape of prior", at_least=0) for shape in prior)
    if exposures is None and survivors is None:
        if (alive, dead) != (1, 1):
            raise ValueError("prior needs exposures and survivors; give 0 and 0 for no study.")
        return None
    if exposures is None or survivors is None:
        raise ValueError("Give both exposures and survivors, or neither if mortality is known.")
    exposures = number(exposures, "exposures", at_least=0)
    survivors = number(survivors, "survivors", at_least=0)
    if survivors > exposures:
        raise DataError(
            f"The study has more survivors ({survivors:,g}) than exposures ({exposures:,g})."
        )
    alive, dead = alive + survivors, dead + (exposures - survivors)
    if min(alive, dead) == 0:
        raise DataError(
            "The survival rate has no proper posterior: a prior shape of 0 needs a study with "
            "both survivors and exits."
        )
    return alive, dead
