"""The bundled life tables, in the form that a book of claims takes."""

import pandas as pd

from .._checks import count
from .datasets import load


def life_table(year: int = 1997) -> pd.DataFrame:
    """A period life table of the US Social Security Administration.

    Parameters
    ----------
    year : {1997, 2017}

    Returns
    -------
    DataFrame
        The probability of dying within a year, by age, for ``"female"`` and ``"male"``. The
        table is closed: the rate at its last age, 119, is set to 1.

    Examples
    --------
    >>> float(life_table().loc[40, "male"])
    0.002702
    """
    tables = load("us_life_table")
    years = sorted(set(tables["year"]))
    if count(year, "year") not in years:
        raise ValueError(f"year must be {' or '.join(map(str, years))}, not {year!r}.")
    table = tables[tables["year"] == year].pivot(index="age", columns="sex", values="qx")
    table.iloc[-1] = 1.0
    return table
