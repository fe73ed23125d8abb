"""A calculation as a student would write it down, and the chain ladder worked in that way.

A task is worked once for its key. It is worked again to four digits, to see how far rounding moves
each answer, and again from a student's own earlier answers, to give credit for a right step.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..._checks import Array
from ...models.chain_ladder.mack_formulas import mack_rule
from ...triangle import Triangle


def shown(value: Any) -> str:
    """A number to five digits or in whole units; or several numbers."""
    if np.ndim(value):
        return "; ".join(map(shown, value))
    return f"{round(float(value), 15) + 0:,{'.0f' if abs(value) >= 1e4 else '.5g'}}"


def put(how: str, *parts: Any) -> str:
    """Arithmetic with its numbers put in. A part that has several numbers is their sum."""
    known = ([x for x in np.ravel(part).tolist() if x == x] for part in parts)
    texts = ([f"({shown(x)})" if x < 0 else shown(x) for x in xs] for xs in known)
    return how.format(*map(" + ".join, texts))


@dataclass(frozen=True)
class Item:
    """A number that is asked for. ``slips`` maps feedback to the wrong answer that earns it."""

    value: float
    tolerance: float
    slips: Mapping[str, float]
    working: list[str]


@dataclass
class Working:
    """The lines of a calculation, kept to ``digits`` and carried on from the numbers in ``own``."""

    digits: int | None = None
    own: Mapping[str, float] = field(default_factory=dict)
    items: dict[str, Item] = field(default_factory=dict)
    #: What the student must be told, besides the triangle.
    given: list[str] = field(default_factory=list)
    _lines: list[str] = field(default_factory=list)
    _noted: set[str] = field(default_factory=set)

    def keep(self, value: Any) -> Any:
        """A value as it would be written down."""
        if self.digits is None:
            return value
        return np.vectorize(lambda x: float(f"{x:.{self.digits}g}"))(value)[()]

    def give(self, text: str, **values: Any) -> None:
        """Tell the student some numbers, each where the text has its name in braces."""
        rows = {name: shown(x) for name, x in values.items() if np.ndim(x)}
        self.given.append(text.format_map(values | rows))

    def note(self, what: str, value: Any, how: str = "", *parts: Any, slips: Any = None) -> Any:
        """Write down an intermediate value, whose name is ``what`` up to its first comma.

        The book's practice page also shows its arithmetic, ``how`` with the ``parts`` put in.
        """
        if what not in self._noted:
            self._noted.add(what)
            self._lines.append(f"{what} = {shown(value)}")
        return self.keep(value)

    def ask(
        self,
        name: str,
        formula: str,
        value: float,
        tolerance: float,
        slips: Mapping[str, float] | None = None,
        exact: float | None = None,
    ) -> Any:
        """Write down an answer, and return the number to go on with.

        ``formula`` has words, a colon, and the arithmetic.
        ``exact`` is the answer itself, where ``value`` comes from an approximation.
        """
        self._lines.append(f"{formula} = {shown(value)}")
        if exact is not None and self.digits is None and not self.own:
            self._lines.append(f"with no term dropped, {shown(value := exact)}")
        self.items[name] = Item(float(value), tolerance, slips or {}, self._lines)
        self._lines = []
        return self.own.get(name, self.keep(value))


def after(x: Array) -> Array:
    """For each j, the sum of x[j + 1], x[j + 2], ..."""
    return np.array([x[j + 1 :].sum() for j in range(len(x))])


class Ladder:
    """The chain ladder of a square triangle, by hand. Origins run from the oldest."""

    def __init__(self, paid: Triangle, w: Working) -> None:
        self.w, self.C, self.latest = w, paid.values, paid.latest_values
        self.Y = w.keep(self.C[:, 1:] / self.C[:, :-1])
        self.now = np.where(np.isnan(self.Y), 0, self.C[:, :-1])
        self.S, self.next = self.now.sum(axis=0), np.nansum(self.C[:, 1:], axis=0)
        w.note("volumes S_j", self.S)
        sums = self.C[:, 1:].T, np.where(np.isnan(self.Y), np.nan, self.now).T
        self.f = w.note("age-to-age factors f_j", self.next / self.S, "({}) / ({})", *sums)
        self.plain = np.nanmean(self.Y, axis=0)
        if first := w.own.get("first factor"):  # whoever averaged one column averaged them all
            averaged = abs(first / self.plain[0] - 1) < 5e-4
            self.f = np.append(first, (self.plain if averaged else self.f)[1:])

    def to_ultimate(self) -> Any:
        """Each origin's product of the factors to come."""
        F, what = np.cumprod(f := [1, *self.f[::-1]]), "factors to ultimate, as running products"
        return self.w.note(what, F, "{} × {}", f, [1, *F[:-1]])

    def proportions(self) -> Any:
        F = self.to_ultimate()
        return self.w.note("proportions paid β, 1 over the factors to ultimate", 1 / F, "1 / {}", F)

    def ultimates(self) -> Any:
        what, F = "ultimates, the latest amounts times those factors", self.to_ultimate()
        return self.w.note(what, self.latest * F, "{} × {}", self.latest, F)

    def variances(self) -> Any:
        squares = self.now * (self.Y - self.f) ** 2
        s2 = np.nansum(squares, axis=0)[:-1] / np.arange(len(self.f) - 1, 0, -1)
        first, C = squares[:-1, 0], self.C[:-1]
        what = "weighted squares, each amount times its link ratio's squared distance from f_0"
        self.w.note(what, first, "{0} × ({1} / {0} - {2})²", C[:, 0], C[:, 1], self.f[0])
        slips = {
            "Divide by one less than the number of link ratios.": first.mean(),
            "That is the sum of squares: divide it by n - 1.": first.sum(),
            "Weight each square by its starting amount.": (first / C[:, 0]).sum() / (len(C) - 1),
        }
        what = "variance parameter s_0², their sum over one less than their number"
        self.w.note(what, s2[0], "({}) / ({} - 1)", first, len(C), slips=slips)
        return self.w.note("variance parameters s_j²", np.append(s2, mack_rule(*s2[-2:])))

    def passing(self) -> Any:
        """The amount that has still to pass through each development period."""
        A = [0.0]
        for L, f in zip(self.latest[:0:-1], [1, *self.f[:-1]], strict=True):
            A.append(self.w.keep(A[-1] * f + L))
        what, f = "amounts A_j, of all the years still to pass each period", [1, *self.f[:-1]]
        return self.w.note(what, np.array(A[1:]), "{} × {} + {}", A[:-1], f, self.latest[:0:-1])

    def growth(self) -> Any:
        G, what = np.cumprod([1, *self.f[:0:-1]])[::-1], "growth G_j, by the later factors"
        return self.w.note(what, G, "{} × {}", [*self.f[1:], 1], [*G[1:], 1])

    def terms(self, s2: Array) -> tuple[Any, Any, Any]:
        """Each period's process variance, squared estimation error and one-year MSEP, in total."""
        A, L, S, G = self.passing(), self.latest[:0:-1], self.S, self.growth()
        # eq. primer-mack-formula; and eq. fullbayes-mw, whose terms for a step make one square
        one_year = (L + L**2 / S) * (1 + (A - L) / (S + L)) ** 2
        return s2 * G**2 * A, s2 * G**2 * A**2 / S, s2 * G**2 * one_year
