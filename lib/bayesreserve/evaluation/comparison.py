"""Every triangle method on the same data, side by side."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property, partial
from html import escape
from types import MappingProxyType
from typing import Any

import numpy as np
import pandas as pd

from .._checks import Seed, count, number, per_label
from .._html import amount_format, format_frame, notes_html, table_html, with_notes
from ..errors import DataError
from ..models.chain_ladder import chain_ladder
from ..models.drifting import drifting_chain_ladder
from ..models.full_bayes import bayesian_chain_ladder
from ..models.log_normal import hertig, paid_incurred_chain
from ..models.odp import bayesian_odp, bornhuetter_ferguson, odp, odp_bootstrap, odp_map
from ..results import PredictiveResult, TriangleResult
from ..slips import Slip, in_triangle, reversed_priors, swapped
from ..triangle import Triangle, as_triangle

_FIGURES = ["reserve", "std_error", "cv", "5%", "95%"]


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class MethodComparison:
    """The result of :func:`compare_methods`.

    Attributes
    ----------
    triangle : Triangle
        The paid claims.
    results : mapping
        The full result of each method that applies, by its name in the table.
    reasons : mapping
        Why each of the others does not apply.
    """

    triangle: Triangle
    results: Mapping[str, TriangleResult]
    reasons: Mapping[str, str]
    _draws: int
    _slips: tuple[str, ...] = ()  # in the priors and the incurred claims, whichever methods apply

    def __post_init__(self) -> None:
        for name in ("results", "reasons"):
            object.__setattr__(self, name, MappingProxyType(dict(getattr(self, name))))

    def __getstate__(self) -> dict[str, Any]:
        return self.__dict__ | {"results": dict(self.results), "reasons": dict(self.reasons)}

    def __setstate__(self, state: dict[str, Any]) -> None:
        self.__dict__.update(state)
        self.__post_init__()

    def summary(self) -> pd.DataFrame:
        """The total reserve of each method, its error, and its 5% and 95% quantiles.

        The methods that do not apply come last, with no figures and with their ``reason``.
        A method that has a reserve but no error gives its ``reason`` too.
        Simulated quantiles rest on ``draws`` draws; a result's own ``quantile`` takes more.
        """
        table = self._figures.reindex([*self.results, *self.reasons]).rename_axis("method")
        reasons = [_about_paid(result._why_no_error) for result in self.results.values()]
        table = table.assign(reason=[*reasons, *self.reasons.values()])
        return with_notes(table, tuple(note for note in self.notes if isinstance(note, Slip)))

    @property
    def notes(self) -> tuple[str, ...]:
        """Any sign of a slip in the data; then each of the methods' notes, with who made it."""
        slips = [*in_triangle(self.triangle), *self._slips]
        makers: dict[str, list[str]] = {}
        for name, result in self.results.items():
            for note in result.notes:
                if isinstance(note, Slip):
                    slips.append(note)
                else:
                    makers.setdefault(_about_paid(note), []).append(name)
        own = (f"{'; '.join(names)}: {note}" for note, names in makers.items())
        return (*dict.fromkeys(slips), *own)

    @cached_property
    def _figures(self) -> pd.DataFrame:
        rows = [self._row(result) for result in self.results.values()]
        return pd.DataFrame(rows, index=list(self.results), columns=_FIGURES, dtype=float)

    def _row(self, result: TriangleResult) -> list[float]:
        if result._why_no_error:
            return [result.total_reserve, *[np.nan] * 4]
        if isinstance(result, PredictiveResult):
            interval = np.quantile(result.sample(self._draws, rng=0), [0.05, 0.95])
        else:
            interval = result.quantile([0.05, 0.95])
        return [*result.summary().iloc[-1][_FIGURES[:3]], *interval]

    def _shown(self) -> pd.DataFrame:
        amounts = amount_format(self._figures[["reserve", "std_error"]].to_numpy().ravel())
        formats = dict.fromkeys(_FIGURES, amounts) | {"cv": ".1%"}
        return format_frame(self._figures, formats).rename_axis("method")

    def __repr__(self) -> str:
        figures = [self._shown().to_string()] if self.results else []
        reasons = [f"{name} does not apply. {reason}" for name, reason in self.reasons.items()]
        return "\n".join([*figures, *reasons, *self.notes])

    def _repr_html_(self) -> str:
        caption = "Total reserve by method, with its prediction error and two quantiles"
        table = table_html(self._shown().rename(columns={"std_error": "std error"}), caption)
        reasons = "".join(
            f'<tr><th scope="row" class="br-stub">{name}</th><td colspan="{len(_FIGURES)}" '
            f'class="br-prose" style="text-align:left">{escape(reason)}</td></tr>'
            for name, reason in self.reasons.items()
        )
        return table.replace("</tbody>", reasons + "</tbody>") + notes_html(self.notes)


def compare_methods(
    paid: Triangle,
    incurred: Triangle | None = None,
    prior_ultimate: Any = None,
    *,
    k: float = 5,
    prior_cv: float = 0.1,
    draws: int = 10_000,
    rng: Seed = 0,
) -> MethodComparison:
    r"""Fit every triangle method that applies, and say why each of the others does not.

    A method that cannot take the data is listed with its reason, and does not stop the rest.
    The page "Your own triangle" shows how to read the table. Only the paid-incurred chain
    includes a tail beyond the last column.

    Parameters
    ----------
    paid : Triangle
    incurred : Triangle, optional
        The same cells with case reserves added, for :func:`paid_incurred_chain` and
        :func:`drifting_chain_ladder`.
    prior_ultimate : sequence or Series, optional
        :math:`m_i`, such as premium times an expected loss ratio, for the methods with priors.
    k : float
        The upper bound of the prior in the full :func:`bayesian_chain_ladder`.
    prior_cv : float
        The coefficient of variation of each prior ultimate; above 0. The Bayesian ODP model
        takes it as the shape :math:`a = 1 / \mathrm{cv}^2`.
    draws : int
        For the methods that simulate, and for the quantiles that have no formula.
    rng : int or numpy.random.Generator
        Their seed. It is fixed by default, so that the table repeats.

    Returns
    -------
    MethodComparison

    Examples
    --------
    >>> import bayesreserve as br
    >>> comparison = compare_methods(br.load("taylor_ashe"))
    >>> round(comparison.results["Chain ladder, Mack"].total_std_error)
    2447095
    >>> comparison.reasons["Paid-incurred chain"]
    'It needs an incurred triangle: pass incurred=.'
    """
    paid = as_triangle(paid, "paid")
    incurred = None if incurred is None else as_triangle(incurred, "incurred")
    if prior_ultimate is not None:
        per_label(prior_ultimate, paid.origins, "prior_ultimate")
    k, prior_cv = number(k, "k", above=1), number(prior_cv, "prior_cv", above=0)
    draws = count(draws, "draws", minimum=100)
    fits = _fits(paid, incurred, prior_ultimate, k, prior_cv, draws, rng)
    results, reasons = {}, {}
    for name, fit in fits.items():
        try:
            results[name] = fit()
        except DataError as error:
            reasons[name] = _about_paid(str(error))
    slips = () if incurred is None else swapped(paid, incurred)
    if prior_ultimate is not None:
        slips += reversed_priors(paid, prior_ultimate)
    return MethodComparison(
        triangle=paid, results=results, reasons=reasons, _draws=draws, _slips=slips
    )


def _about_paid(message: str) -> str:
    """A method's message, with the call that it advises in terms of the argument ``paid``."""
    return re.sub(r"\btriangle(?=\.(cumulative|truncate))", "paid", message)


def _fits(
    paid: Triangle, incurred: Triangle | None, m: Any, k: float, cv: float, draws: int, rng: Seed
) -> dict[str, Callable[[], TriangleResult]]:
    """Each method, ready to be called, in the order of the chapters."""
    gibbs: dict[str, Any] = {"draws": draws, "rng": rng, "progress": False}

    def with_prior(method: Callable[..., TriangleResult], **options: Any) -> TriangleResult:
        if m is None:
            raise DataError("It needs a prior ultimate for each origin: pass prior_ultimate=.")
        if ((amounts := per_label(m, paid.origins, "prior_ultimate")) <= 0).any():
            i = np.argmax(amounts <= 0)
            raise DataError(
                f"The prior ultimate of origin {paid.origins[i]} is {amounts[i]:,.10g}; it must "
                "be positive."
            )
        return method(paid, prior_ultimate=m, **options)

    def with_incurred() -> TriangleResult:
        if incurred is None:
            raise DataError("It needs an incurred triangle: pass incurred=.")
        return paid_incurred_chain(paid, incurred)

    return {
        "Chain ladder, Mack": partial(chain_ladder, paid),
        "Chain ladder, BBMW": partial(chain_ladder, paid, estimation_error="bbmw"),
        "Chain ladder, gamma": partial(chain_ladder, paid, estimation_error="gamma"),
        "Empirical Bayes": partial(bayesian_chain_ladder, paid, None),
        "Full Bayes": partial(bayesian_chain_ladder, paid, k),
        "ODP, analytic": partial(odp, paid),
        "ODP, bootstrap": partial(odp_bootstrap, paid, draws=draws, rng=rng),
        "Bayesian ODP, no prior": partial(bayesian_odp, paid, **gibbs),
        "Bayesian ODP, prior": partial(with_prior, bayesian_odp, a=cv**-2, **gibbs),
        "ODP mode, prior": partial(with_prior, odp_map, a=cv**-2, scale="log", **gibbs),
        "Bornhuetter-Ferguson": partial(with_prior, bornhuetter_ferguson, prior_cv=cv),
        "BF, raw pattern": partial(with_prior, bornhuetter_ferguson, prior_cv=cv, pattern="raw"),
        "Hertig": partial(hertig, paid),
        "Paid-incurred chain": with_incurred,
        "Drifting chain ladder": partial(
            drifting_chain_ladder, paid, incurred, draws=draws, rng=rng
        ),
    }
