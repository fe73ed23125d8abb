"""From a file and the form to the page's results, a step at a time so that each shows at once.

All HTML that leaves here is escaped, by the library's tables or by ``Wording``.
"""

import io
import re
import tempfile
import warnings
import zipfile
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from html import escape
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import pandas as pd

import bayesreserve as br
from bayesreserve._html import amount_format, format_amount, table_html
from bayesreserve.evaluation.comparison import MethodComparison
from bayesreserve.io.reader import Reading
from bayesreserve.io.reading.amounts import is_amount, parse_amounts
from bayesreserve.io.reading.columns import is_named
from bayesreserve.io.reading.decoding import load_sheet
from bayesreserve.io.reading.sheet import Log, Options, Sheet, address, text_of
from bayesreserve.slips import Slip, falling, mistaken_increments
from bayesreserve.teaching.figures.own import comparison_figure
from bayesreserve.teaching.figures.primer import residual_figure

from .fields import FIELDS, OWN, PLACES, filled, parse
from .wording import Mention, Wording

Source = bytes | str
Step = dict[str, Any]
#: The most rows and columns of a triangle that the page shows. The workbook has them all.
MOST_SHOWN = 60
_MATCHED = "Their ages have other labels than the paid claims’, and were matched to those in order."


@dataclass(frozen=True)
class _Remark:
    message: str
    wording: Wording
    doubt: bool = False

    def html(self) -> str:
        kind, lead = (" try-doubt", "<b>Check this.</b> ") if self.doubt else ("", "")
        return f'<p class="try-note{kind}">{lead}{self.wording.html(self.message)}</p>'


def steps(paid: Source, incurred: Source | None, form: Mapping[str, str]) -> Iterator[Step]:
    """What the page is to show, in order.

    A step has any of: ``html`` for the part of the page that ``part`` names; the ``sheets`` and
    ``headings`` to offer in the form; a ``refusal``, after which no step follows; the
    ``workbook``; and a ``status`` to announce. Text is pasted cells, and never a path. ``form``
    has the text of each field and, as ``source``, what the workbook is to call the data.
    """
    paid = paid + "\n" if isinstance(paid, str) else paid
    names = sheet_names(paid)
    others = names if incurred is None else sheet_names(incurred)
    yield {"sheets": {"sheet": names, "incurred_sheet": others}}

    source: Source | None = paid  # what is being read, to show if it is refused
    wording, options = Wording(form=filled(form)), {}
    try:
        values = parse(form)
        options = {k: v for k, v in values.items() if k in Options.__dataclass_fields__}
        reading = _inspect(paid, options)
        wording, source = _wording(reading, form), None
        remarks = _not_paid(options, wording) + _remarks(reading, wording)
        yield {"part": "reading", "html": _reading(reading, remarks)}

        inputs = {"Triangle": reading.triangle.cumulative}
        prior, doubts = _prior(reading, values)
        remarks += (later := [_Remark(text, wording, doubt=True) for text in doubts])
        second = None
        if (places := _incurred_options(options, values, incurred is not None)) is not None:
            source, options = paid if incurred is None else incurred, places
            paid_wording, wording = wording, replace(wording, triangle=None, incurred=True)
            found = _inspect(source, options)
            remarks += (more := _remarks(found, _wording(found, form, incurred=True)))
            second = _under_the_same_ages(found.triangle, reading.triangle)
            if second is not found.triangle:
                more.append(matched := _Remark(_MATCHED, wording))
                remarks.append(matched)
            inputs["Incurred"] = found.triangle.cumulative
            yield {"part": "incurred", "html": _reading(found, more)}
            futile = paid_wording.futile + _wording(found, form, incurred=True).futile
            wording, source = replace(paid_wording, futile=futile), None
        # Priors that were typed in a column have no labels, and may be in the wrong order.
        given = prior.to_numpy() if prior is not None and "prior_ultimate" in values else prior
        comparison = br.compare_methods(
            reading.triangle, second, given, k=values["k"], prior_cv=values["prior_cv"]
        )
    except ValueError as error:
        refusal = {"refusal": f"<p>{wording.html(str(error))}</p>"}
        yield refusal if source is None else refusal | _glimpse(source, options)
        return

    later += (notes := [_Remark(n, wording, isinstance(n, Slip)) for n in comparison.notes])
    if prior is not None:
        inputs["Prior ultimates"] = prior.to_frame("prior ultimate")
    remarks += notes
    html = _comparison(comparison, later, wording) + _assumed(values)
    yield {"part": "comparison", "html": html, "status": _headline(comparison, remarks)}
    if comparison.results:
        yield {"part": "plot", "html": comparison_figure(comparison, unit="your units").html}
    yield {"part": "origins", "html": _by_origin(comparison, prior)}
    yield {"workbook": _workbook(comparison, reading, inputs, remarks, form)}
    yield {"part": "tests", "html": _tests(reading.triangle, wording)}
    with suppress(br.DataError):  # the reason stands under the tests
        yield {"part": "residuals", "html": residual_figure(reading.triangle).html}


def sheet_names(source: Source) -> list[str]:
    """The sheets of a workbook; none for anything else, which the reader then explains."""
    if isinstance(source, bytes):
        with suppress(Exception), zipfile.ZipFile(io.BytesIO(source)) as archive:
            (name,) = (n for n in archive.namelist() if re.search(r"workbook\d*\.xml$", n))
            with archive.open(name) as part:
                book = ElementTree.fromstring(part.read(5_000_000))
            return [sheet.attrib["name"] for sheet in book.iterfind(".//{*}sheet")]
    return []


def _inspect(source: Source, options: Mapping[str, Any]) -> Reading:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", br.DataWarning)  # the reading keeps them
        return br.inspect_file(source, **options)


def _incurred_options(
    paid: Mapping[str, Any], values: Mapping[str, Any], own_file: bool
) -> dict[str, Any] | None:
    """The options that read the incurred claims; None if the form does not say where they are.

    Rows are chosen afresh in another table. In the paid claims' own, a condition such as the
    company holds for both, unless the incurred claims have their own on that column.
    """
    own = {name: values[key] for name in OWN if (key := f"incurred_{name}") in values}
    if not (own_file or own.keys() & PLACES):
        return None
    dropped = {"premium", *(PLACES if own_file else ())}
    if own.keys() & {"sheet", "cells"}:
        dropped.add("where")
    shared = {name: value for name, value in paid.items() if name not in dropped}
    if "where" in own:
        folded = {str(column).casefold() for column in own["where"]}
        rest = {c: x for c, x in shared.get("where", {}).items() if str(c).casefold() not in folded}
        own["where"] = rest | own["where"]
    return shared | own


def _under_the_same_ages(incurred: br.Triangle, paid: br.Triangle) -> br.Triangle:
    """The incurred claims under the paid claims' ages, where 1, 2, 3 meets 12, 24, 36."""
    ours, theirs = paid.developments, incurred.developments
    alike = paid.origins.equals(incurred.origins) and len(ours) == len(theirs)
    if not alike or ours.equals(theirs) or not ours.dtype.kind == theirs.dtype.kind == "i":
        return incurred
    if ours[0] * theirs[-1] != ours[-1] * theirs[0]:  # not the same ages in another unit
        return incurred
    return br.Triangle(incurred, developments=ours)


def _wording(reading: Reading, form: Mapping[str, str], incurred: bool = False) -> Wording:
    """The wording of notes on a triangle. Totals are not advised if they look like increments."""
    triangle, name = reading.triangle, "incurred_incremental" if incurred else "incremental"
    futile = False
    if filled(form)[name] == "True":
        totals = br.Triangle(triangle.increments)
        futile = bool(mistaken_increments(totals) or (not incurred and falling(totals)))
    return Wording(triangle, incurred, filled(form), (Mention(name, "False"),) * futile)


def _not_paid(options: Mapping[str, Any], wording: Wording) -> list[_Remark]:
    """A doubt if the column or rows that were chosen as paid claims are called something else."""
    chosen = [str(options.get("value", "")), *options.get("where", {}).values()]
    other = [x for x in chosen if is_named(x, "estimate") and "paid" not in x.lower()]
    message = (
        "What was read as paid claims is called {!r}. If it includes case reserves, the reserves "
        "below leave them out. Choose the paid claims here, and give these as the incurred claims."
    )
    return [_Remark(message.format(name), wording, doubt=True) for name in other[:1]]


def _prior(reading: Reading, values: Mapping[str, Any]) -> tuple[pd.Series | None, list[str]]:
    """The prior ultimates, and whatever had to be decided in reading them."""
    origins, log = reading.triangle.origins, Log()
    if "loss_ratio" in values:
        if "prior_ultimate" in values:
            raise ValueError("Give loss_ratio= or prior_ultimate=, but not both.")
        if reading.premium is None:
            raise ValueError(
                "loss_ratio= needs premiums, and none were found in your data. Name their column "
                "with premium=, or clear the loss ratio and give prior_ultimate=."
            )
        return values["loss_ratio"] * reading.premium.fillna(0), []
    if "prior_ultimate" not in values:
        return None, []
    cells = [cell.strip() for cell in re.split(r"[\n\t;]", values["prior_ultimate"])]
    if bad := [cell for cell in cells if not is_amount(cell)]:
        raise ValueError(f"prior_ultimate= needs one amount on each line, not {bad[0][:40]!r}.")
    if len(cells) != len(origins):
        raise ValueError(
            f"prior_ultimate= needs {len(origins)} amounts, one for each origin from {origins[0]} "
            f"to {origins[-1]}, and has {len(cells)}."
        )
    options = Options(decimal=values.get("decimal"))
    amounts = parse_amounts(cells, lambda k: f"line {k + 1} of prior_ultimate=", options, log)
    return pd.Series(amounts, origins), [f"Prior ultimates: {note}" for note in log.notes]


def _remarks(reading: Reading, wording: Wording) -> list[_Remark]:
    doubts = [_Remark(text, wording, doubt=True) for text in reading.warnings]
    # Incurred claims may well fall. For paid claims that note comes with the methods' own.
    return doubts + [_Remark(text, wording) for text in reading.notes if not isinstance(text, Slip)]


def _html(remarks: Iterable[_Remark]) -> str:
    return "".join(remark.html() for remark in sorted(remarks, key=lambda r: not r.doubt))


def _folded(title: str, html: str) -> str:
    return f"<details><summary>{escape(title)}</summary>{html}</details>"


def _grid(frame: pd.DataFrame, caption: str, spec: str) -> str:
    if max(frame.shape) > MOST_SHOWN:
        caption += f". Only the first {MOST_SHOWN} periods each way are shown"
    return table_html(frame.iloc[:MOST_SHOWN, :MOST_SHOWN], caption, spec)


def _reading(reading: Reading, remarks: list[_Remark]) -> str:
    triangle, found = reading.triangle, reading.summary()
    spec = amount_format(triangle.latest_values)
    facts = found["found"]
    return (
        f"<p>The amounts were read as <b>{facts['amounts']}</b>. "
        f"Origins: {escape(facts['origins'])}. Developments: {escape(facts['developments'])}. "
        f"The total to date is <b>{facts['total to date']}</b>: does it agree with your accounts?"
        f"</p>{_grid(triangle.cumulative, 'Cumulative claims', spec)}{_html(remarks)}"
        + _folded("Increments", _grid(triangle.incremental, "Claims in each period", spec))
        + _folded("Link ratios", _grid(triangle.link_ratios, "From each age to the next", ".3f"))
        + _folded("What was found", table_html(found, "How the data were read"))
    )


def _glimpse(source: Source, options: Mapping[str, Any]) -> Step:
    """The corner of a file that was refused, lettered as in a spreadsheet, and its headings."""
    kept = {name: options[name] for name in ("sheet", "encoding", "delimiter") if name in options}
    try:
        sheet: Sheet = load_sheet(source, Options(cells="A1:Z30", **kept), Log())
    except ValueError:
        return {}
    if not sheet.rows:
        return {}
    rows = [[text_of(cell) for cell in row] for row in sheet.rows]
    letters = [address(1, c)[:-1] for c in range(len(rows[0]))]
    short = [[cell if len(cell) <= 24 else cell[:23] + "…" for cell in row] for row in rows]
    caption = "The top of your data, up to row 30 and column Z"
    words = ([cell for cell in row if cell and not is_amount(cell)] for row in rows)
    return {
        "part": "glimpse",
        "html": table_html(pd.DataFrame(short, sheet.lines, letters), caption),
        "headings": max(words, key=len),
    }


def _headline(comparison: MethodComparison, remarks: list[_Remark]) -> str:
    if not comparison.results:
        return "No method applies to this triangle."
    name, first = next(iter(comparison.results.items()))
    return (
        f"{len(comparison.results)} of the {len(comparison.summary())} methods apply. "
        f"The reserve by “{name}” is {format_amount(first.total_reserve)}."
    ) + " But first see the notes marked “Check this”." * any(remark.doubt for remark in remarks)


def _assumed(values: Mapping[str, Any]) -> str:
    """The judgments behind the table, since their fields are folded away."""
    text = f"Full Bayes takes k = {values['k']:g}"
    if values.keys() & {"loss_ratio", "prior_ultimate"}:
        share = values.get("loss_ratio")
        text += (
            f". The prior ultimates are {f'{100 * share:g}% of premium' if share else 'yours'}, "
            f"with a coefficient of variation of {100 * values['prior_cv']:g}%"
        )
    return f'<p class="try-note">{text}.</p>'


def _comparison(comparison: MethodComparison, remarks: list[_Remark], wording: Wording) -> str:
    summary = pd.DataFrame(comparison.summary())
    html = _html(remark for remark in remarks if remark.doubt)
    if comparison.results:
        figures = summary.loc[list(comparison.results)].drop(columns="reason")
        spec = amount_format(figures[["reserve", "std_error"]].to_numpy().ravel())
        caption = "Total reserve by method, with its prediction error and two quantiles"
        html += _figures(figures, caption, spec)
    alike: dict[tuple[str, bool], list[str]] = {}
    for name, reason in summary["reason"].items():
        if reason:
            alike.setdefault((reason, name in comparison.results), []).append(str(name))
    for (reason, applies), names in alike.items():
        lead = f"<b>{'No error for' if applies else 'Not run:'} {escape('; '.join(names))}.</b>"
        html += f'<p class="try-note">{lead} {wording.html(reason)}</p>'
    return html + _html(remark for remark in remarks if not remark.doubt)


def _figures(table: pd.DataFrame, caption: str, spec: str) -> str:
    table = table.rename(columns=lambda name: name.replace("_", " "))
    return table_html(table, caption, {name: ".1%" if name == "cv" else spec for name in table})


def _by_origin(comparison: MethodComparison, prior: pd.Series | None) -> str:
    html = ""
    if comparison.results:
        reserves = {name: fit.summary()["reserve"] for name, fit in comparison.results.items()}
        table = pd.DataFrame(reserves)
        spec = amount_format(table.to_numpy().ravel())
        caption = "The reserve of each origin. The workbook also has ultimates and errors"
        html = _folded("Reserves by origin", table_html(table.T, caption, spec))
    if prior is not None:
        table = prior.to_frame("prior ultimate")
        html += _folded("Prior ultimates", table_html(table, "The prior ultimates that were used"))
    return html


def _tests(triangle: br.Triangle, wording: Wording) -> str:
    figures, notes = {}, []
    checks = {
        "Calendar years": br.calendar_year_test,
        "Correlation": br.factor_correlation_test,
        "Residuals": br.mack_residuals,
    }
    for name, check in checks.items():
        try:
            found: Any = check(triangle)
        except br.DataError as error:
            notes.append(str(error))
            continue
        notes += [f"{name}: {note}" for note in found.notes]
        if check is not br.mack_residuals:
            figures[found.name] = {"z-score": found.z_score, "p-value": found.p_value}
    html = table_html(pd.DataFrame(figures).T, "Tests of the assumptions", ".3f") if figures else ""
    return html + _html(_Remark(note, wording) for note in dict.fromkeys(notes))


def _workbook(
    comparison: MethodComparison,
    reading: Reading,
    inputs: Mapping[str, pd.DataFrame],
    remarks: list[_Remark],
    form: Mapping[str, str],
) -> bytes:
    """The sheets that ``export`` gives a comparison, with the form's wording and its settings."""
    summary = pd.DataFrame(comparison.summary())
    summary["reason"] = summary["reason"].map(Wording(comparison.triangle).text)
    notes = [("Check this" if r.doubt else "Note", r.wording.text(r.message)) for r in remarks]
    notes += [(name, fit.method) for name, fit in comparison.results.items()]
    settings = [("Data", form.get("source", ""))] + [
        (FIELDS[name].label, FIELDS[name].choices.get(text, text))
        for name, text in filled(form).items()
        if "Incurred" in inputs or not name.startswith("incurred_")
    ]
    settings += reading.summary()["found"].items()
    sheets = {
        "Summary": summary,
        "Notes": pd.DataFrame(notes, columns=["on", "note"]).set_index("on"),
        "Settings": pd.DataFrame(settings, columns=["what", "set or found"]).set_index("what"),
    }
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "reserves.xlsx"
        return br.export({**sheets, **inputs, **comparison.results}, path).read_bytes()
