"""Advice is tried before it is given: an option stays in a message only if it reads the file."""

import ast
import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any

from ...errors import DataError
from ...slips import mistaken_shape
from ...triangle import Triangle
from .blocks import Block, find_blocks
from .causes import formulas_with_no_result, with_cause
from .sheet import Log, Misfit, Options, Sheet, block, listing

_STRING = r"""(?:'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*")"""
_QUOTED = rf"(?<![\w=]){_STRING}(?!\w)"  # from the user's file
_VALUE = rf"{_STRING}|\{{(?:{_STRING}|[\d:, ])*\}}|\[[\d, ]+\]|True|False|\d+"
_OPTION = rf"\b(?P<name>{'|'.join(Options.__dataclass_fields__)})=(?P<value>{_VALUE})"
#: The options that add, drop or sum amounts. The others only ask how the file is written.
_RISKY = {"missing", "as_at", "period", "add_up", "premium", "future_zeros", "layout", "origin"}
#: The trials of one reading may be so many, and read so many cells, so that a refusal stays quick.
#: Even the largest sheet gets a few. An offer that is left untried is not made.
_FEWEST_TRIALS, _MOST_TRIALS, _MOST_CELLS = 2, 60, 200_000

Offer = dict[str, Any]


@dataclass(frozen=True)
class Outcome:
    """Where some options lead: to a ``triangle``, or to a ``refusal``.

    They are ``sound`` if the triangle is plausible, or if the refusal's own advice leads to one.
    """

    sound: bool
    triangle: Triangle | None = None
    refusal: str = ""


@dataclass
class Adviser:
    """Tries options on a sheet that was read with the options ``given``, and left ``facts``."""

    sheet: Sheet
    given: Options
    facts: dict[str, str]
    read: Callable[[Sheet, Options, Log], Triangle]
    _tried: dict[str, Outcome | None] = field(default_factory=dict)
    _cells_read: int = 0

    def refusal(self, error: str, log: Log) -> str:
        """The message for a reading that failed."""
        return self._explain(error, self.given, log).refusal

    def require_one_table(self) -> None:
        """Refuse a doubtful reading of a sheet that has several tables: it may have mixed them."""
        if self.given.cells is None and not (self.given.where or self.given.add_up):
            headers = [table for table in find_blocks(self.sheet) if table.headed]
            if len({table.columns.start for table in headers}) > 1:
                raise DataError("Several tables stand side by side, and cannot be read as one.")

    def doubt(self, text: str) -> str:
        """A warning, without the advice that fails."""
        return text if isinstance(text, Misfit) else self._vet(text, self.given)[0]

    def _explain(self, error: str, options: Options, log: Log) -> Outcome:
        tables = self._tables(error, options) if options.cells is None else {}
        offered = {b: found for b, found in tables.items() if found.sound}
        if offered and "where=" not in error:  # other advice would take the rest for claims too
            error = next(sentences(error))
        message, outcomes = self._vet(error, options)
        causes = [*formulas_with_no_result(self.sheet), *log.causes]
        if offered:
            message += f" {_offer_of(tables, error)}"
        outcomes += offered.values()
        sound = [found for found in outcomes if found.sound]
        later = next(sentences(outcomes[0].refusal)) if outcomes and not sound else ""
        if later not in error:
            message += f" If that is allowed for, another fault shows. {later}"
        # Only the user can say which amounts are wanted.
        open_question = "with value=" in error
        triangle = sound[0].triangle if sound else None
        return Outcome(bool(sound) or open_question, triangle, with_cause(message, causes))

    def _vet(self, message: str, options: Options) -> tuple[str, list[Outcome]]:
        """The sentences that may stand, and where the advice of all of them leads."""
        kept: list[str] = []
        outcomes: list[Outcome] = []
        for sentence in sentences(message):
            offers = _offers(sentence)
            risky = any(_RISKY & offer.keys() for offer in offers)
            if not kept or (not risky and options is self.given):  # the first is the cause
                kept.append(sentence)
                continue
            for offer in offers:
                found = self._try(options, offer)
                outcomes += [found] if found else []
                if found and found.sound:
                    break
            else:
                if risky:
                    continue
            kept.append(sentence)
        return " ".join(kept), outcomes

    def _tables(self, error: str, options: Options) -> dict[Block, Outcome]:
        """The tables on the sheet, but for one that is itself what failed."""
        tables = {}
        for table in find_blocks(self.sheet):
            found = self._try(options, {"cells": table.cells})
            if found is not None:
                fits = found.triangle is None or table.holds(found.triangle)
                tables[table] = replace(found, sound=found.sound and fits)
        if len(tables) == 1 and next(sentences(error)) in next(iter(tables.values())).refusal:
            return {}
        return tables

    def _try(self, options: Options, offer: Offer) -> Outcome | None:
        """The outcome of following an offer; None if too much has been tried already."""
        try:
            options = replace(options, **offer)
        except ValueError:
            return Outcome(False)
        key = repr(options)
        if key in self._tried or options == self.given:
            return self._tried.get(key, Outcome(False))
        sheet = self.sheet
        if options.cells != self.given.cells:
            sheet = Sheet.of(block(zip(sheet.lines, sheet.rows, strict=True), options.cells))
        size = sum(map(len, sheet.rows))
        most = _FEWEST_TRIALS if self._cells_read + size > _MOST_CELLS else _MOST_TRIALS
        if len(self._tried) >= most:
            return None
        self._cells_read += size
        self._tried[key] = Outcome(False)  # advice that comes back to here is a circle
        log = Log(dict(self.facts))
        try:
            triangle = self.read(sheet, options, log)
            misfit = any(isinstance(doubt, Misfit) for doubt in log.doubts)
            found = Outcome(not (misfit or mistaken_shape(triangle)), triangle)
        except DataError as error:
            found = self._explain(str(error), options, log)
        except ValueError:
            found = Outcome(False)
        self._tried[key] = found
        return found


def sentences(message: str) -> Iterator[str]:
    """A message, parted at each full stop that is not in quotation marks."""
    start = 0
    for match in re.finditer(rf"{_QUOTED}|={_STRING}|(?P<stop>\. )", message):
        if match["stop"]:
            yield message[start : match.start() + 1]
            start = match.end()
    yield message[start:]


def _offers(sentence: str) -> list[Offer]:
    """The alternatives that a sentence gives. Options with just a comma between go together."""
    offers: list[Offer] = []
    end = 0
    for match in re.finditer(f"{_QUOTED}|{_OPTION}", sentence):
        if name := match["name"]:
            if not offers or sentence[end : match.start()] != ", " or name in offers[-1]:
                offers.append({})
            with suppress(ValueError, SyntaxError):
                offers[-1][name] = ast.literal_eval(match["value"])
            end = match.end()
    return offers


def _offer_of(tables: dict[Block, Outcome], error: str) -> str:
    choice = listing([f'cells="{b.cells}"{b.title}' for b, found in tables.items() if found.sound])
    text = f"The sheet holds more than the triangle. To read one table alone, pass {choice}."
    for table, found in tables.items():
        if found.refusal and not found.sound and table.headed:
            cause = next(sentences(found.refusal))
            text += f" The table in {table.cells}{table.title} is refused even alone."
            return text if cause in error else f"{text} {cause}"
    return text
