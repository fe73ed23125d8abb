"""The data that come with the package. ``data/SOURCES.md`` credits each set."""

from difflib import get_close_matches
from pathlib import Path
from typing import Any

import pandas as pd

from .._checks import of_kind
from ..triangle import Triangle

_PACKAGE = Path(__file__).resolve().parents[1]
# A wheel carries the data inside the package; a checkout has them at its top level.
DATA = _PACKAGE / "_data" if (_PACKAGE / "_data").is_dir() else _PACKAGE.parents[1] / "data"


def datasets() -> list[str]:
    """The names that :func:`load` takes.

    Examples
    --------
    >>> "taylor_ashe" in datasets()
    True
    """
    return sorted(_files())


def load(name: str) -> Any:
    """A bundled data set: a triangle, or one of the tables that the chapters use.

    Parameters
    ----------
    name : str
        One of :func:`datasets`. The book's page of data sources describes and credits them.

    Returns
    -------
    Triangle, Series or DataFrame
        A triangle for each run-off triangle, a Series for a table of one figure for each origin,
        and a DataFrame for the other tables.

    Examples
    --------
    >>> load("raa").shape
    (10, 10)
    """
    files = _files()
    if of_kind(name, "name", str, "the name of a data set") not in files:
        close = get_close_matches(name, files, n=1)
        hint = f"Did you mean {close[0]!r}? " if close else ""
        raise ValueError(
            f"There is no bundled data set {name!r}. {hint}The names are: "
            f"{', '.join(sorted(files))}. For a file of your own, use read_triangle."
        )
    table = pd.read_csv(files[name])
    if files[name].parent.name == "triangles":
        table = table.set_index("origin").rename(columns=int)
        return Triangle(table, incremental=name.endswith("_incremental"))
    if table.columns[0] == "origin" and table.shape[1] == 2:
        return table.set_index("origin").iloc[:, 0].astype(float)
    return table


def _files() -> dict[str, Path]:
    paths = [*DATA.glob("*.csv*"), *DATA.glob("triangles/*.csv")]
    return {path.name.partition(".")[0]: path for path in paths}
