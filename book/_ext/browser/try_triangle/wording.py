"""The library's messages in terms of the form: an option becomes a button that leads to its field.

Text in single quotation marks comes from the reader's file, and is left as it is.
"""

import ast
import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from html import escape

from bayesreserve import Triangle
from bayesreserve.io.reading.advice import sentences

from .fields import FIELDS, OWN, as_text

_STRING = r"""(?:'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*")"""
_VALUE = (
    rf"{_STRING}|\{{(?:{_STRING}|[\d:, ])*\}}|\[(?:{_STRING}|[\d, ])*\]|True|False|\d+(?:\.\d+)?"
    r"|datetime\.date\([\d, ]+\)"
)
_LABEL = rf"(?<![\w=]){_STRING}(?!\w)"
_OPTION = rf"\b(?P<name>{'|'.join(FIELDS)})=(?P<value>{_VALUE})?"
_CUT = (
    r"use (?:br\.Triangle\(\w+\.cumulative\.iloc\[(?P<first>\d*):(?P<rows>\d*)"
    r"(?:, :(?P<columns>\d+))?\][^)]*\)|\w+\.truncate\((?P<kept>\d+)\))"
)

_ON_INCURRED = "On the incurred claims:"

# Advice that only makes sense in Python, and what the reader of the page can do in its place.
_REWRITES = {
    r"^(sheet|cells|as_at|delimiter|encoding|origin|development|prior_ultimate|prior_cv|k)"
    r"(?= (must|chooses|has) )": r"\1=",
    r"^development and value name": "development= and value= name",
    r"with credibility=1, or ": "",
    rf"with value=\. The choice is (?P<names>{_STRING}(, {_STRING})*)": lambda m: (
        "with " + ", ".join(f"value={name}" for name in re.findall(_STRING, m["names"]))
    ),
    r"so as_at must": "so as_at= must",
    r"give as_at the": "give as_at= the",
    r"pass prior_ultimate=\.": "fill in loss_ratio= or prior_ultimate=.",
    r"pass incurred=\.": "choose an incurred=, or name its incurred_sheet=, cells, column or rows.",
    r"[Pp]ass its encoding=": lambda m: ("Set" if m[0][0] == "P" else "set") + " encoding=",
    r"leave out missing=": "clear missing=",
    r"give a list of the two": "give both, as in 'year + month'",
    r"give the two as a list": "give both",
    r"(?<=True), (?=incremental=)": " and ",
    r" (in|to Triangle or) read_triangle": "",
    r"with backtest\.cut, or ": "",
    r"as by fillna\(0\) or ffill,": "as with zeros,",
    r" \(NaN\)| \(frame\.T\)": "",
    r"pass (its transpose|frame\.T\[::-1\])": "transpose it in your spreadsheet",
    r"read it with read_triangle": 'pass by="valuation"',
    r"make it the index \(.*?\)": "pass origin_labels=True",
    r"If cumulative amounts were passed with [^.]*": "If they are totals, pass incremental=False",
    r", or pass a Series with the origins as its index": "",
    r"Pass paid first and incurred (\(.*?\)) second": r"Give paid in step 1 and incurred \1 below",
    r"keep the known columns with \.truncate\((\d+)\)": r"use only the first \1 columns",
    r"The largest k that works is ([\d.]+)": r"The largest that works is k=\1",
    r"; any k does if [^.]*| To give them one, pass sigma[^.]*\.": "",
    r" For empirical Bayes, [^.]*k=None\.": "",
    r" Give it a prior with prior_mean[^.]*\.|: see posterior_mean": "",
    r" Give (its [a-z ]+ with (nu|tau)|tau and nu to let it count)\.|; nu sets other values": "",
    r"; tau overrides it": "",
    r"so tau is estimated": "so their variance is estimated",
    r"tau cannot be estimated and is not needed[^.]*": "The incurred variance is not needed",
    r", and that the options are on the log scale": "",
    r"Run fewer and longer chains, [^.]*": "Do not rely on these figures",
    r"With the default j_star, case": "Here case",
    r"pass periods_per_year to \w+": "label the origins by year, quarter or month",
    r"from j_star on": "in the later columns",
    r'(bornhuetter_ferguson with )?pattern="raw"': "“BF, raw pattern”",
    r'pattern="chain_ladder"': "“Bornhuetter-Ferguson”",
    r'The mode with scale="log"': "The mode on the log scale",
    r"\bbayesian_chain_ladder\b": "the Bayesian chain ladder",
    r"(?<=\. )chain_ladder\b": "The chain ladder",
    r"\bchain_ladder\b": "the chain ladder",
    r"\bhertig\b": "Hertig’s model",
    r"\bpaid_incurred_chain\b": "the paid-incurred chain",
    r"\bbornhuetter_ferguson\b": "Bornhuetter-Ferguson",
    r"\bbayesian_odp\b": "the Bayesian ODP model",
    r"\b([Pp])ass (?=\w+=)": lambda m: "Set " if m[1] == "P" else "set ",
}


@dataclass(frozen=True)
class Mention:
    """A field that a message names, with the text that it advises for it, if any."""

    name: str
    advised: str | None

    def __str__(self) -> str:
        control = FIELDS[self.name]
        if self.advised is None:
            return control.label
        shown = control.choices.get(self.advised, self.advised).replace("\n", ", ")
        return f"{control.label}: {shown}"

    def html(self) -> str:
        advised = "" if self.advised is None else f' data-advised="{escape(self.advised)}"'
        return (
            f'<button type="button" class="try-mention" data-field="{self.name}"{advised}>'
            f"{escape(str(self))}</button>"
        )


@dataclass(frozen=True)
class Wording:
    """Rewords messages about one triangle: the paid one, or with ``incurred`` the other.

    ``form`` has the text of the filled fields, and ``futile`` any settings that would only be
    advised back again. A sentence that advises nothing but those, or what is set, is left out.
    """

    triangle: Triangle | None = None
    incurred: bool = False
    form: Mapping[str, str] = field(default_factory=dict)
    futile: tuple[Mention, ...] = ()

    def html(self, message: str) -> str:
        return "".join(escape(p) if isinstance(p, str) else p.html() for p in self.parts(message))

    def text(self, message: str) -> str:
        return "".join(p if isinstance(p, str) else f"“{p}”" for p in self.parts(message))

    def parts(self, message: str) -> Iterator[str | Mention]:
        """The message as text and mentions."""
        message = re.sub(_CUT, self._cut, message)
        for pattern, new in _REWRITES.items():
            message = _outside_labels(pattern, new, message)
        incurred = self.incurred or message.startswith(_ON_INCURRED)
        if self.incurred:
            yield "Incurred claims: "
        for k, sentence in enumerate(sentences(message)):
            parts = list(self._mentions(sentence, incurred))
            advice = [p for p in parts if isinstance(p, Mention) and p.advised is not None]
            if k == 0 or not advice or not all(map(self._is_idle, advice)):
                yield " " * (k > 0)
                yield from parts

    def _is_idle(self, advice: Mention) -> bool:
        return advice in self.futile or self.form.get(advice.name) == advice.advised

    def _mentions(self, sentence: str, incurred: bool) -> Iterator[str | Mention]:
        end = 0
        for match in re.finditer(f"{_LABEL}|{_OPTION}", sentence):
            if name := match["name"]:
                yield sentence[end : match.start()]
                advised = _advised(match["value"])
                if incurred and name in OWN:
                    name = f"incurred_{name}"
                elif incurred and name in self.form:  # the paid claims need it as it is
                    advised = None
                yield Mention(name, advised)
                end = match.end()
        yield sentence[end:]

    def _cut(self, call: re.Match[str]) -> str:
        if self.triangle is None:
            return call[0]
        rows, columns = call["rows"], call["columns"] or call["kept"]
        origins = self.triangle.origins[int(call["first"] or 0) : int(rows) if rows else None]
        last = self.triangle.developments[int(columns or 0) - 1]
        return (
            f"cut a copy of your data down to origins {origins[0]} to {origins[-1]}, "
            f"up to development {last}."
        )


def _outside_labels(pattern: str, new: object, message: str) -> str:
    def replace(match: re.Match[str]) -> str:
        if match["label"]:
            return match[0]
        return new(match) if callable(new) else match.expand(str(new))

    return re.sub(f"(?:{pattern})|(?P<label>{_LABEL})", replace, message)


def _advised(code: str | None) -> str | None:
    if code is None:
        return None
    if code.startswith("datetime"):
        return "-".join(part.zfill(2) for part in re.findall(r"\d+", code))
    with suppress(ValueError, SyntaxError):
        return as_text(ast.literal_eval(code))
    return code[1:-1]
