"""The chain ladder with Mack's prediction error, and the two rival estimation errors."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from ..._checks import Array, Mask, one_of
from ..._html import format_labels
from ...errors import InfiniteVarianceError
from ...results import Moments
from ...triangle import Triangle, as_triangle
from .development import Estimates, estimate, needed_steps
from .gisler_formulas import gamma_posterior_variance, product_error
from .judgment import select_factors, select_links
from .mack_formulas import mack_msep, projection
from .results import ChainLadderResult
from .tail import add_tail

_NAMES = {"mack": "Mack's", "bbmw": "the BBMW", "gamma": "the Bayesian gamma"}


def chain_ladder(
    triangle: Triangle,
    *,
    estimation_error: str = "mack",
    exclude: Iterable[tuple[Any, Any]] | None = None,
    latest: int | None = None,
    factors: Mapping[Any, float] | pd.Series | None = None,
    tail: float | str | None = None,
    tail_se: float | None = None,
    tail_sigma: float | None = None,
) -> ChainLadderResult:
    r"""The chain-ladder reserve and its prediction error in Mack's model.

    .. math::

        \mathrm{E}[C_{i,j+1} \mid C_{i,j}] = f_j C_{i,j}, \qquad
        \operatorname{Var}(C_{i,j+1} \mid C_{i,j}) = s_j^2 C_{i,j}.

    The primer derives Mack's formula, and the chapter on Gisler (2006) the other two.
    The model fixes two moments only; :class:`TriangleResult` names the distribution matched to
    them.

    Parameters
    ----------
    triangle : Triangle
        Zeros and negative increments are allowed. Where cells were never recorded, the link
        ratios that are known are used.
    estimation_error : {"mack", "bbmw", "gamma"}
        The formula for the parameter error: Mack's; that of Buchwalder, Bühlmann, Merz and
        Wüthrich; or that of Gisler's gamma model.
        The process variance is Mack's in each case.
    exclude : list of (origin, development), optional
        Link ratios to leave out, by the labels of the cell that each starts from. They leave the
        factor, its volume and its variance. The latest amounts stay.
    latest : int, optional
        Use only this many link ratios of each development period, the youngest, less any in
        ``exclude``. If no period keeps two, as with ``latest=1``, the variances come from the older
        ratios as well.
    factors : dict, optional
        Selected factors, each under the development that it starts from. Each keeps the variance
        and the volume of the average that it replaces. If all its link ratios are left out, they
        still give it these.
    tail : float or "exponential", optional
        One more development period for every origin, as in Mack (1999), paid in full straight after
        the last development. ``"exponential"`` fits a line to :math:`\log(f_j - 1)` for the factors
        above 1, selected ones included, and multiplies its next 100 factors. It passes over, with a
        note, a factor that rounds to 1.000 and lies far below the line through the others.
    tail_se, tail_sigma : float, optional
        The tail factor's standard error, and its :math:`s`. One that is not given is read off a
        line through the logarithms of the other periods' values, at the period where the
        exponential curve equals the tail. A tail below 1 needs both.

    Returns
    -------
    ChainLadderResult
        Its ``judgments`` list the choices made, and its ``notes`` add what the error leaves out.

    Raises
    ------
    ValueError
        For a label that the triangle does not have, a factor that is not positive, or a tail
        of 0.5 or less.
    DataError
        If a period that is still to come for some origin rests on a negative cumulative amount or
        has nothing to divide by, or if there are too few link ratios to estimate any variance. Also
        if a period has neither a link ratio left nor a selected factor, or no exponential curve
        dies away.
    InfiniteVarianceError
        For ``"gamma"``, if a column is so volatile that its factor has no posterior variance.

    Examples
    --------
    >>> import bayesreserve as br
    >>> result = br.chain_ladder(br.load("taylor_ashe"))
    >>> round(result.total_reserve), round(result.total_std_error)
    (18680856, 2447095)
    >>> result = br.chain_ladder(br.load("taylor_ashe"), latest=5)
    >>> result.judgments
    ('Only the latest 5 link ratio(s) of each step count.',)
    """
    one_of(estimation_error, "estimation_error", tuple(_NAMES))
    triangle = as_triangle(triangle)
    chosen = select_links(triangle, exclude, latest, factors)
    averages = e = estimate(chosen)
    if factors is not None:
        e = select_factors(chosen, e, factors)
    if tail is not None or tail_se is not None or tail_sigma is not None:
        e = add_tail(chosen, e, tail, tail_se, tail_sigma)
    if estimation_error == "mack":
        moments = mack_moments(triangle, e.f, e.s2, e.S)
    else:
        v, J = e.s2 / e.S, len(averages.f)
        if estimation_error == "gamma":  # a tail's variance is given, whatever the model
            v[:J] = gamma_factor_variance(chosen, averages.f, averages.s2, averages.S, e.needed[:J])
        moments = product_moments(triangle, e.f, e.s2, v)
    return ChainLadderResult(
        method=f"Chain ladder with {_NAMES[estimation_error]} estimation error",
        notes=(*e.judgments, *e.caveats, *e.notes, *_certain_steps(triangle, averages)),
        triangle=triangle,
        judgments=e.judgments,
        _moments=moments,
        _f=e.f,
        _chosen=chosen,
        _estimates=e,
    )


def mack_moments(triangle: Triangle, f: Array, s2: Array, S: Array) -> Moments:
    """The reserves, with Mack's formula for their errors."""
    C_hat = projection(triangle.latest_values, triangle.latest_index, f)
    return Moments(C_hat[:, -1] - triangle.latest_values, *mack_msep(C_hat, f, s2, S))


def product_moments(triangle: Triangle, f: Array, s2: Array, factor_variance: Array) -> Moments:
    """Mack's process variance, with the exact variance of a product of independent factors."""
    C_hat = projection(triangle.latest_values, triangle.latest_index, f)
    process, _, _ = mack_msep(C_hat, f, s2, S=np.ones_like(f))  # which does not depend on S
    reserve = C_hat[:, -1] - triangle.latest_values
    return Moments(reserve, process, *product_error(C_hat, f, factor_variance))


def gamma_factor_variance(
    triangle: Triangle, f: Array, s2: Array, S: Array, needed: Mask | None = None
) -> Array:
    """The posterior variance of each factor in the gamma model.

    An infinite one is refused if some origin needs that factor, and is given as 0 if none does.
    """
    infinite = (s2 > 0) & (s2 >= S * f**2)
    if (refused := infinite & (needed_steps(triangle) if needed is None else needed)).any():
        raise InfiniteVarianceError(
            "The gamma model's estimation error is infinite: at development "
            f"{triangle.developments[refused.argmax()]} the variance s^2 / f^2 is not below "
            'the volume S. The estimation errors "mack" and "bbmw" are still finite.'
        )
    v, j = np.zeros_like(f), (s2 > 0) & ~infinite
    v[j] = gamma_posterior_variance(f[j], s2[j], S[j])
    return v


def _certain_steps(triangle: Triangle, estimates: Estimates) -> list[str]:
    """Say which future periods are taken to be free of risk."""
    future = np.arange(len(estimates.f)) >= triangle.latest_index[-1]
    certain = (estimates.s2 == 0) & estimates.has_variance & future
    if not certain.any():
        return []
    names = format_labels(np.array(triangle.developments[:-1], dtype=object)[certain])
    return [
        f"The estimated variance is 0, so no error is added, for periods from development {names}."
    ]
