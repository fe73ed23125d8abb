"""The form's fields, and how what is typed in them becomes the library's arguments."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

FIND = {"": "Find out"}


def _column(text: str) -> str | int:
    return int(text) if text.isascii() and text.isdigit() else text


def _columns(text: str) -> Any:
    parts = [_column(part.strip()) for part in text.split(" + ")]
    return parts if len(parts) > 1 else parts[0]


def _flag(text: str) -> bool:
    return text == "True"


def _conditions(text: str) -> dict[str | int, str]:
    pairs = [line.split(" = " if " = " in line else "=", 1) for line in text.splitlines()]
    if any(len(pair) == 1 and pair[0].strip() for pair in pairs):
        raise ValueError("needs a column and a value on each line, such as: company = 620.")
    conditions = [(_column(pair[0].strip()), pair[1].strip()) for pair in pairs if len(pair) == 2]
    if len(dict(conditions)) < len(conditions):
        raise ValueError("names a column twice. It can keep one value of each.")
    return dict(conditions)


def _number(text: str) -> float:
    if not re.fullmatch(r"\d{1,9}([.,]\d+)?|[.,]\d+", text) or not text.strip("0.,"):
        raise ValueError(f"must be a number above 0, not {text!r}.")
    return float(text.replace(",", "."))


def _share(text: str) -> float:
    percent = _number(text.removesuffix("%").strip())
    if percent < 2 and not text.endswith("%"):
        raise ValueError(f"is in per cent: write {100 * percent:g}, or {text}% if you mean that.")
    return percent / 100


@dataclass(frozen=True)
class Field:
    """A control: a menu if it has ``choices``, otherwise an ``input``, a textarea or a file."""

    label: str
    hint: str = ""
    choices: Mapping[str, str] = field(default_factory=dict)
    parse: Callable[[str], Any] = str
    kind: str = "input"
    default: str = ""
    column: bool = False  # whether the file's headings are suggested


_BY_HEADING = "Its heading, or its position from 0."
_AMOUNTS = {"False": "Cumulative", "True": "Increments"}
_BLANKS = {"unknown": "Never recorded", "unchanged": "Total stood still", "zero": "Nothing paid"}

#: The groups of the form; all but the first are folded away. A name that ``read_triangle`` or
#: ``compare_methods`` has for an option is that option.
GROUPS = {
    "": {
        "incremental": Field(
            "Amounts",
            "Totals so far, or each period’s own.",
            _AMOUNTS,
            _flag,
            default="False",
        ),
        "sheet": Field("Sheet", "Of a workbook.", FIND),
        "cells": Field("Cells", "Such as A2:G8, with the headings."),
        "missing": Field(
            "A blank in the past",
            "What it stands for.",
            {"": "Stop and ask"} | _BLANKS,
        ),
        "as_at": Field("As at", "Such as 2023, 2023Q2 or 2023-06-30."),
        "period": Field(
            "Period",
            "Of both origins and ages.",
            {
                "": "As in the data",
                "year": "Year",
                "half-year": "Half-year",
                "quarter": "Quarter",
                "month": "Month",
            },
        ),
    },
    "Long tables and lists of payments": {
        "origin": Field(
            "Origin column", f"{_BY_HEADING} For two: year + month.", parse=_columns, column=True
        ),
        "development": Field(
            "Development column", "Ages, or dates of valuation.", parse=_columns, column=True
        ),
        "value": Field("Amount column", "The paid claims.", parse=_column, column=True),
        "where": Field(
            "Keep only rows with",
            "One to a line, such as: company = 620",
            parse=_conditions,
            kind="textarea",
        ),
        "add_up": Field("Rows in one cell", "", {"": "Stop and ask", "True": "Add them up"}, _flag),
    },
    "Decimal mark and rarer options": {
        "decimal": Field(
            "Decimal mark", "", FIND | {".": "Point (1,234.5)", ",": "Comma (1.234,5)"}
        ),
        "future_zeros": Field(
            "Zeros at the end of rows", "", FIND | {"True": "The future", "False": "Amounts"}, _flag
        ),
        "layout": Field(
            "Layout", "", FIND | {"wide": "A row per origin", "long": "A row per cell"}
        ),
        "by": Field("Development by", "", FIND | {"age": "Age", "valuation": "Valuation date"}),
        "header": Field("First row", "", FIND | {"True": "Headings", "False": "Amounts"}, _flag),
        "origin_labels": Field(
            "First column", "", FIND | {"True": "Origin labels", "False": "Amounts"}, _flag
        ),
        "delimiter": Field(
            "Between cells",
            "One character, or the word tab or space.",
            parse=lambda text: {"tab": "\t", "space": " "}.get(text.lower(), text),
        ),
        "encoding": Field("Text encoding", "Such as cp1251, if labels are garbled."),
    },
    "Priors, for Bornhuetter-Ferguson and the Bayesian methods": {
        "loss_ratio": Field(
            "Expected loss ratio", "In per cent of the premiums in your data.", parse=_share
        ),
        "premium": Field("Premium column", _BY_HEADING, parse=_column, column=True),
        "prior_ultimate": Field(
            "Prior ultimates",
            "In place of a loss ratio. One to a line, oldest origin first.",
            kind="textarea",
        ),
        "prior_cv": Field(
            "Uncertainty of the priors",
            "Their coefficient of variation, in per cent.",
            parse=_share,
            default="10",
        ),
        "k": Field(
            "k, for full Bayes",
            "Each σ may be up to k times its estimate.",
            parse=_number,
            default="5",
        ),
    },
    "Incurred claims, if you have them": {
        "incurred": Field(
            "Incurred file",
            "Leave it empty if they are in the paid claims’ file. An option that is not in this "
            "group applies to both.",
            kind="file",
        ),
        "incurred_incremental": Field(
            "Incurred amounts",
            "Totals so far, or each period’s change.",
            _AMOUNTS,
            _flag,
            default="False",
        ),
        "incurred_sheet": Field("Incurred sheet", "", {"": "Not given"}),
        "incurred_cells": Field("Incurred cells", "Such as A12:G18."),
        "incurred_value": Field("Incurred column", "In a long table.", parse=_column, column=True),
        "incurred_where": Field(
            "Incurred rows",
            "Such as: measure = Incurred. In one table, the other conditions above hold too.",
            parse=_conditions,
            kind="textarea",
        ),
        "incurred_missing": Field(
            "A blank in the incurred claims",
            "What it stands for.",
            {"": "As for the paid claims"} | _BLANKS,
        ),
    },
}
FIELDS = {name: each for group in GROUPS.values() for name, each in group.items()}
#: The options that say where a triangle is.
PLACES = ("sheet", "cells", "value", "where")
#: The options that the incurred claims have for themselves, as ``incurred_sheet`` and so on.
OWN = (*PLACES, "incremental", "missing")


def filled(form: Mapping[str, str]) -> dict[str, str]:
    """The text of each field that has any, with the defaults."""
    texts = {name: form.get(name, "").strip() or each.default for name, each in FIELDS.items()}
    return {name: text for name, text in texts.items() if text}


def parse(form: Mapping[str, str]) -> dict[str, Any]:
    """The values of the filled fields. A refusal names its field as the library would."""
    values = {}
    for name, text in filled(form).items():
        try:
            values[name] = FIELDS[name].parse(text)
        except ValueError as error:
            raise ValueError(f"{name}= {error}") from None
    return values


def as_text(value: Any) -> str:
    """What to put in a field so that it gives this value."""
    if isinstance(value, dict):
        return "\n".join(f"{column} = {wanted}" for column, wanted in value.items())
    if isinstance(value, list):
        return " + ".join(map(str, value))
    return {"\t": "tab", " ": "space"}.get(value, str(value))
