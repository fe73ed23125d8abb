"""The CAS Loss Reserve Database as triangles: 779 company-lines, accident years 1988 to 1997."""

from functools import cache

import numpy as np
import pandas as pd

from .._checks import Array, flag, frozen, one_of
from ..triangle import Triangle
from .datasets import load

_YEARS = pd.Index(range(1988, 1998), name="accident year")
_LAGS = pd.Index(range(1, 11), name="lag")
_KNOWN = np.add.outer(np.asarray(_YEARS), np.asarray(_LAGS)) <= 1998


def cas_triangles(
    measure: str = "paid", *, completed: bool = False
) -> dict[tuple[str, int], Triangle]:
    """The triangles of the CAS database, as they were known at the end of 1997.

    Amounts are cumulative, in thousands of US dollars, and as filed: many triangles have zeros,
    and some have negative cells. The chapter on back-testing uses them.

    Parameters
    ----------
    measure : {"paid", "case_incurred", "incurred"}
        Payments; payments plus case reserves, which is incurred net of bulk; or incurred as the
        company reported it, with its own bulk and IBNR reserves.
    completed : bool
        Give the full squares, with what happened after 1997.

    Returns
    -------
    dict
        A :class:`Triangle` for each ``(line, company)``, in sorted order.

    Examples
    --------
    >>> paid = cas_triangles()
    >>> len(paid), paid["commercial_auto", 353].latest_index.tolist()
    (779, [9, 8, 7, 6, 5, 4, 3, 2, 1, 0])
    """
    one_of(measure, "measure", ("paid", "case_incurred", "incurred"))
    return dict(_triangles(measure, flag(completed, "completed")))


def cas_premiums() -> pd.DataFrame:
    """Net earned premiums in the CAS database, in thousands of US dollars.

    Returns
    -------
    DataFrame
        A row for each ``(line, company)`` and a column for each accident year, so that
        ``cas_premiums().loc[key]`` is a Series by origin. Some premiums are zero or negative.

    Examples
    --------
    >>> cas_premiums().shape
    (779, 10)
    """
    keys, squares = _database()
    return pd.DataFrame(squares["net_premium"][:, :, 0].copy(), index=keys, columns=_YEARS)


@cache
def _triangles(measure: str, completed: bool) -> dict[tuple[str, int], Triangle]:
    keys, squares = _database()
    amounts = squares[measure] if completed else np.where(_KNOWN, squares[measure], np.nan)
    return {
        (line, int(company)): Triangle(square, origins=_YEARS, developments=_LAGS)
        for (line, company), square in zip(keys, amounts, strict=True)
    }


@cache
def _database() -> tuple[pd.MultiIndex, dict[str, Array]]:
    """The company-lines, and for each measure an array by company-line, accident year and lag."""
    table = load("cas_schedule_p_1988_1997").sort_values(
        ["line", "company", "accident_year", "lag"]
    )
    table["case_incurred"] = table["incurred"] - table["bulk"]
    keys = pd.MultiIndex.from_frame(table[["line", "company"]].iloc[:: _KNOWN.size])
    return keys, {
        name: frozen(table[name].to_numpy().reshape(len(keys), *_KNOWN.shape))
        for name in ("paid", "case_incurred", "incurred", "net_premium")
    }
