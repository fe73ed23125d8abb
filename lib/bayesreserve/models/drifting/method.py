"""The drifting chain ladder for the user: its options, checks and notes."""

from functools import partial
from typing import Any

import numpy as np

from ..._checks import Array, Seed, as_generator, count, frozen, number, numbers, refreeze
from ..._discounting import periods_in_year
from ...errors import DataError
from ...slips import swapped
from ...triangle import Triangle, as_triangle
from ..log_normal.incurred import require_match
from . import cautions
from .posterior import FLOOR, Posterior, Priors, average_cell, fit
from .prediction import Opinion, Prediction
from .result import DriftingResult

# Periods whose labels do not give their length are taken to span no more years than this.
_LONGEST_HISTORY = 25
# A reserve from fewer draws is too noisy to be compared with another. A refit takes the second.
_FEWEST_TO_COMPARE, _REFIT_DRAWS = 100, 300


def drifting_chain_ladder(
    paid: Triangle,
    incurred: Triangle | None = None,
    *,
    drift: float = 0.05,
    shock: Any = (0.1, 0.2, 0.3, 0.4, 0.5),
    credibility: Any = (0, 0.2, 0.4, 0.6, 0.8, 1),
    memory: float = 0.5,
    decay: float | None = 0.5,
    lump: float = 0.02,
    incurred_weight: float = 0.5,
    periods_per_year: int | None = None,
    draws: int = 10_000,
    rng: Seed = None,
) -> DriftingResult:
    r"""A chain ladder with a settlement trend, calendar shocks and credibility between origins.

    .. math::

        \mathrm{E}[X_{i,j+1}] = B_{i,j}\, \rho_j\, (1 + e_{i,j} - \bar e_j), \qquad
        e_{i,j} = g\, i + w_{i+j}

    The base :math:`B_{i,j}` blends :math:`C_{i,j}` with what the neighbouring origins suggest, and
    :math:`\rho_j` is the rate at which development period :math:`j` pays. It predicts payments up
    to the last column, with no tail. The chapter "Intervals that hold" builds the model, and says
    what its priors were tuned on. With ``drift=0, shock=0, credibility=1, decay=None`` its reserve
    is the chain ladder's, unless an amount is under 1% of the average cell.

    Parameters
    ----------
    paid : Triangle
        Zeros, negative amounts and cells that were never recorded are allowed.
    incurred : Triangle, optional
        The same cells with case reserves added.
    drift : float
        The prior standard deviation of :math:`g`, the trend in the settlement rate: the proportion
        by which the rates change from one year's origin to the next. It is from 0 to 1, and the
        prior mean is 0.
    shock : float or sequence
        The standard deviation of a year's shock to all payments, from 0 to 1. Several values are
        equally likely beforehand, and the triangle weighs them.
    credibility : float or sequence
        The weight of an average cell's own amount against its neighbours, from 0 (Cape Cod) to 1
        (the chain ladder). Several values are weighed in the same way.
    memory : float
        The share of its weight that a neighbour keeps for each year of distance, up to 1.
    decay : float or None
        The prior mean of a period's rate, as a share of the rate a year earlier, up to 1. It
        matters only where a period has seen few payments. None leaves each period to its own data.
    lump : float
        The prior median of the dispersion :math:`\varphi`, as a share of the average cumulative
        cell of a yearly triangle. The prior is log-normal and wide: it matters in tiny triangles.
    incurred_weight : float
        The weight of the estimate from incurred claims against that from paid claims, from 0 to 1.
    periods_per_year : int, optional
        4 for quarters, 12 for months. It turns the yearly priors into those of a period. By default
        it is read from the labels. If they do not tell, the periods are the longest of years,
        quarters and months with which the triangle spans at most 25 years. The result's
        ``discounted_reserve`` uses it too, unless it was such a guess. Pass it again to
        :func:`risk_margin`.
    draws : int
        The number of simulations behind the reserve and its error.
    rng : int or numpy.random.Generator, optional
        A seed, for results that repeat.

    Returns
    -------
    DriftingResult
        Its ``notes`` say if the triangle is too sparse for the range to be trusted, or the business
        grows or shrinks faster than the model allows. With 100 draws or more, they also say if the
        reserve is far from the chain ladder's, or rests on one cell.

    Raises
    ------
    DataError
        If the two triangles do not cover the same cells, or if so many cells were never recorded
        that nothing is known of a period that is still to come.

    Examples
    --------
    >>> import bayesreserve as br
    >>> result = br.drifting_chain_ladder(br.load("taylor_ashe"), rng=1)
    >>> round(result.total_reserve / 1e6), round(result.total_std_error / 1e6)
    (22, 7)
    """
    paid, generator = as_triangle(paid, "paid"), as_generator(rng)
    incurred = None if incurred is None else as_triangle(incurred, "incurred")
    draws = count(draws, "draws", minimum=2, each=paid.shape[0])
    per_year, notes = _period_length(paid, periods_per_year)
    guessed = bool(notes)
    priors = Priors(
        drift=_share(drift, "drift"),
        shock=_candidates(shock, "shock"),
        credibility=_candidates(credibility, "credibility"),
        memory=_share(memory, "memory"),
        decay=None if decay is None else _share(decay, "decay"),
        lump=_share(number(lump, "lump", at_least=1e-6), "lump"),
        per_year=per_year,
    )
    weight, opinion = _share(incurred_weight, "incurred_weight"), None
    unit = average_cell(paid)
    if incurred is not None:
        notes += [*swapped(paid, incurred), *require_match(paid, incurred)]
        unit = unit or average_cell(incurred)
        if weight > 0:
            opinion = _opinion(paid, incurred, priors, unit or 1.0, weight)
            notes += _step_notes(incurred, opinion.posterior, "incurred")
    posterior = fit(paid, priors, unit or 1.0)
    notes += [*_step_notes(paid, posterior, "paid"), *_amount_notes(paid, posterior, opinion)]
    prediction = refreeze(Prediction(posterior, paid.latest_index, opinion))
    moments, expected = prediction.moments(draws, generator)
    notes += [*cautions.sparse(paid, posterior), *cautions.fast_growth(paid, posterior)]
    if draws >= _FEWEST_TO_COMPARE:
        reserve = float(moments.reserve.sum())
        used = {"paid": paid} | ({"incurred": incurred} if opinion and incurred is not None else {})
        notes += cautions.far_from_chain_ladder(paid, reserve)
        notes += cautions.one_cell(used, reserve, partial(_refitted, priors=priors, weight=weight))
    data = "paid claims" if opinion is None else "paid and incurred claims"
    return DriftingResult(
        method=f"Drifting chain ladder on {data}, {draws:,} draws",
        notes=tuple(notes),
        triangle=paid,
        incurred=incurred,
        periods_per_year=per_year,
        _period_guessed=guessed,
        _moments=moments,
        _prediction=prediction,
        _expected=frozen(expected),
    )


def _refitted(
    paid: Triangle, incurred: Triangle | None = None, *, priors: Priors, weight: float
) -> float:
    """The total reserve of other data, roughly. Its own seed leaves the user's alone."""
    unit = average_cell(paid) or (incurred is not None and average_cell(incurred)) or 1.0
    opinion = None if incurred is None else _opinion(paid, incurred, priors, unit, weight)
    prediction = Prediction(fit(paid, priors, unit), paid.latest_index, opinion)
    return prediction.mean(_REFIT_DRAWS, np.random.default_rng(0))


def _share(value: Any, name: str) -> float:
    if number(value, name, at_least=0) > 1:
        raise ValueError(f"{name} must be at most 1, not {value:g}: write 5% as 0.05.")
    return float(value)


def _candidates(values: Any, name: str) -> Array:
    array = np.atleast_1d(numbers(values, name))
    if array.ndim != 1 or not 1 <= len(array) <= 50:
        raise ValueError(f"{name} must be one number, or a flat list of 1 to 50.")
    return np.array([_share(float(value), name) for value in array])


def _period_length(paid: Triangle, given: int | None) -> tuple[int, list[str]]:
    """The number of periods in a year, with a note if it is a guess that may surprise."""
    if given is not None:
        return periods_in_year(paid, given), []
    numbered = all(str(label).isdigit() and len(str(label)) < 4 for label in paid.origins)
    try:
        found = periods_in_year(paid, None)
        if found > 1 or not numbered or max(paid.shape) <= _LONGEST_HISTORY:
            return found, []
    except ValueError:
        pass
    found = next((n for n in (1, 4) if max(paid.shape) <= n * _LONGEST_HISTORY), 12)
    name = {1: "years", 4: "quarters", 12: "months"}[found]
    return found, [
        f"The labels do not say how long a period is, so the priors were set for {name}. If that "
        "is wrong, pass periods_per_year to drifting_chain_ladder."
    ]


def _opinion(
    paid: Triangle, incurred: Triangle, priors: Priors, unit: float, weight: float
) -> Opinion:
    """The model of the incurred claims, and the case reserves that lie between the two."""
    case = incurred.values - paid.values
    both = ~np.isnan(case)
    columns = both.any(axis=0)
    paid_sums = np.sum(np.maximum(paid.values, FLOOR * unit), axis=0, where=both)
    # The open share falls with age. Its lowest value is safer than the last column's, which may be
    # one large claim of one origin.
    left_open = (np.sum(case, axis=0, where=both)[columns] / paid_sums[columns]).min()
    posterior = fit(incurred, priors, average_cell(incurred) or unit)
    case_reserves = incurred.latest_values - paid.latest_values
    return Opinion(posterior, case_reserves, max(float(left_open), 0.0), weight)


def _step_notes(triangle: Triangle, posterior: Posterior, kind: str) -> list[str]:
    """Notes on the future periods that have no known increment; refuse if no prior reaches them."""
    seen, notes = posterior.S[0] > 0, []
    for j in range(triangle.latest_index[-1], len(seen)):
        if seen[j]:
            continue
        found = (
            f"No origin has its {kind} claims recorded on both sides of the period from "
            f"development {triangle.developments[j]}"
        )
        if not seen[:j].any():
            raise DataError(
                f"{found}, and there is no earlier period to judge it by. Fill in an estimate for "
                "one such pair of cells."
            )
        if posterior.priors.decay is None:
            raise DataError(
                f"{found}, and decay=None leaves each period to its own data. Give decay a value, "
                "or fill in an estimate for one such pair of cells."
            )
        notes.append(f"{found}, so its rate follows from the period before and the prior decay.")
    return notes


def _amount_notes(paid: Triangle, posterior: Posterior, opinion: Opinion | None) -> list[str]:
    """Notes on reserves that rest on a guard, or on no data, more than on the amounts."""
    unfinished, latest = paid.latest_index < paid.shape[1] - 1, paid.latest_values
    if not unfinished.any():
        return []
    if not posterior.moved.any() and not (
        opinion and (opinion.posterior.moved.any() or opinion.case_reserves[unfinished].any())
    ):
        return [
            "No amount ever changed after the first column, so the model expects no payment and "
            "sees no risk. That is a lack of data, and not a certainty."
        ]
    notes = []
    if opinion and opinion.left_open > 1:
        notes.append(
            "Case reserves exceed the payments in every column, so most of them are taken to be "
            "paid after the last, and are left out of the reserve. Check that both triangles are "
            "in the same unit; if they are, add a reserve for the tail."
        )
    if (empty := unfinished & (latest <= 0)).any():
        notes.append(
            f"{empty.sum()} origin(s) with nothing paid, such as {paid.origins[empty.argmax()]}, "
            "take their size from their neighbours. If no business was written in them, their "
            "reserves are too high."
        )
    if (slight := unfinished & (latest > 0) & (latest < FLOOR * posterior.unit)).any():
        notes.append(
            f"{slight.sum()} origin(s), such as {paid.origins[slight.argmax()]}, have paid less "
            f"than {FLOOR:.0%} of the average cell, and are projected as if they had paid that. If "
            "they are really so small, their reserves are too high."
        )
    return notes
