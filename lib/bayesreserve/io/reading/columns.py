"""What the name of a column or row says about it, and the choice of columns and rows by name."""

import re
from collections.abc import Mapping
from typing import Any

from ...errors import DataError
from .sheet import Cell, Log, Row, Sheet, listing, quote, text_of

_WORDS = {
    "origin": r"\b(origin|orig|acc|accident|ay|aq|uw|uwy|uy|underwriting|yoa|occurrence|cohort"
    r"|(loss|policy|report) (year|yr|quarter|month|period|date)|anfall\w*|schaden ?jahr"
    r"|survenance|origine|ocurrencia|origen)\b|^i$",
    "development": r"\b(dev|devel\w*|dével\w*|dy|lag|age|delay|maturity|duration|val|valuation"
    r"|eval\w*|calendar|cal|cy|as (of|at)|(payment|transaction) (year|quarter|month|period|date)"
    r"|abwicklung\w*|entwicklung\w*|kalender\w*|desarrollo)\b|^(j|months)$",
    "premium": r"\b(prem|premiums?|[ng]?ep|[ng]wp|primes?|primas?|premie|premi)\b|prämie|praemie",
    "summary": r"\b((sub|grand )?totals?|totale|totaal|totaux|sum|summe|somme|gesamt\w*|all"
    r"|average|avg|mean|prior|factors?|ldfs?|cdfs?|link ratios?)\b",
    "aside": r"\b(ult|ultimates?|ibnr|reserves?|outstanding|latest|to date|diagonal|exposures?"
    r"|policies|ratio|tail|notes?|comments?|remarks?)\b|[a-z] 000s?\b|\bin 1 ?000\b",
    "measure": r"\b(paid|incurred|reported|amounts?|payments|losses|claims)\b",
    "key": r"\b(company|insurer|entity|group|grcode|code|id|line|lob|segment|index|row)\b|^$",
}
_PATTERNS = {kind: re.compile(pattern) for kind, pattern in _WORDS.items()}


def is_named(cell: Cell, *kinds: str) -> bool:
    """Whether a label has one of the words that mark these kinds of column or row."""
    if not isinstance(cell, str):
        return False
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|[\W_]+", " ", cell[:200]).strip().lower()
    spaced = re.sub(r"(?<=[a-z]{3})(year|quarter|month|period|date|lag)\b", r" \1", spaced)
    return any(_PATTERNS[kind].search(spaced) for kind in kinds)


def without_filler(header: Row) -> Row:
    """A header without the names that pandas gives to unnamed columns."""
    return ["" if re.fullmatch(r"Unnamed: \d+", str(cell)) else cell for cell in header]


def column_name(header: Row, c: int) -> str:
    """A column by its name or, if it has none, by its position from 0."""
    return quote(header[c]) if header[c] != "" else f"number {c} (counting from 0)"


def find_column(header: Row, name: Any, option: str) -> int:
    """The column that an option names, by its heading or by its position from 0."""
    if isinstance(name, int) and 0 <= name < len(header):
        return name
    found = [c for c, cell in enumerate(header) if _key(cell) == _key(name)]
    if len(found) != 1:
        names = listing([quote(cell) for cell in header if cell != ""], 20) or "unnamed"
        raise DataError(
            f"{option}= names the column {name!r}, but there are {len(found)} of that name. "
            f"The columns are {names}; a position from 0 will also do."
        )
    return found[0]


def find_premium(header: Row, name: str | int | None, log: Log) -> int | None:
    """The column of premiums, if one is named or only one looks like it."""
    if name is not None:
        return find_column(header, name, "premium")
    found = [c for c, cell in enumerate(header) if is_named(cell, "premium")]
    if len(found) > 1:
        names = listing([column_name(header, c) for c in found])
        log.notes.append(f"Several columns look like premiums: {names}. Choose with premium=.")
    return found[0] if len(found) == 1 else None


def filled_down(cells: Row) -> Row:
    """A column in which each blank repeats the cell above, as in merged cells and pivot tables."""
    filled: Row = []
    for cell in cells:
        filled.append(filled[-1] if cell == "" and filled else cell)
    return filled


def select_rows(body: Sheet, header: Row, where: Mapping[Any, Any] | None, log: Log) -> Sheet:
    """The rows that have the wanted value in each of some columns."""
    keep: Any = range(len(body.rows))
    for name, wanted in (where or {}).items():
        cells = filled_down(body.column(find_column(header, name, "where")))
        matches = {cell for cell in set(cells) if _key(cell) == _key(wanted)}
        left = [r for r in keep if cells[r] in matches]
        if not left:
            found = listing([quote(cell) for cell in dict.fromkeys(cells[r] for r in keep)])
            raise DataError(f"No row has {wanted!r} in the column {name!r}, only {found}.")
        keep = left
        log.notes.append(f"Kept the {len(keep):,} rows in which {name} is {wanted}.")
    return body.take(keep) if where else body


def _key(name: Any) -> str:
    return " ".join(text_of(name).casefold().split())
