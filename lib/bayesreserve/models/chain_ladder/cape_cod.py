"""Prior ultimates from premiums, at the loss ratio that the triangle itself suggests."""

from typing import Any

import numpy as np
import pandas as pd

from ..._checks import per_label
from ...errors import DataError
from ...triangle import Triangle, as_triangle
from .development import development_factors


def cape_cod(triangle: Triangle, premium: Any) -> pd.Series:
    r"""Each origin's premium times the Cape Cod loss ratio: prior ultimates for another method.

    .. math::

        m_i = \hat q \, \Pi_i, \qquad
        \hat q = \frac{\sum_i C_{i,\ell_i}}{\sum_i \hat\beta_{\ell_i} \Pi_i},

    where :math:`\Pi_i` is the premium, and :math:`\hat\beta_j` the share of the ultimate that the
    plain chain ladder, with no tail, expects by development :math:`j`. Passed to
    :func:`bornhuetter_ferguson`, they give the Cape Cod reserve. They come from the triangle, so
    an error that takes them for independent knowledge is only a rough guide. See the primer.

    Parameters
    ----------
    triangle : Triangle
    premium : sequence, Series or dict
        One for each origin, above zero, and all at the same level of rates. Any other measure of
        exposure will do, in any unit.

    Returns
    -------
    pandas.Series
        Divide it by the premiums for the loss ratio.

    Raises
    ------
    DataError
        If an origin's premium is missing or not positive, a factor that some origin has to come
        cannot be estimated or is not positive, or the claims to date are not positive in total.

    Examples
    --------
    >>> import bayesreserve as br
    >>> paid, premium = br.load("taylor_ashe"), np.linspace(10e6, 13.6e6, 10)
    >>> m = br.cape_cod(paid, premium)
    >>> round(br.bornhuetter_ferguson(paid, prior_ultimate=m).total_reserve)
    19802308
    """
    triangle = as_triangle(triangle)
    premium = per_label(premium, triangle.origins, "premium", above=0)
    premium = premium / premium.max()  # its unit cancels, and might overflow
    ell, paid = triangle.latest_index, triangle.latest_values.sum()
    to_come = np.arange(triangle.shape[1] - 1) >= ell.min()
    f, _ = development_factors(triangle, to_come)
    if (refused := to_come & (f <= 0)).any():
        raise DataError(
            f"The factor from development {triangle.developments[refused.argmax()]} is "
            f"{f[refused][0]:g}. Cape Cod divides by the factors to come, so they must be positive."
        )
    if paid <= 0:
        raise DataError(f"The claims to date add up to {paid:,.10g}, so there is no loss ratio.")
    beta = np.array([1 / f[j:].prod() for j in ell])
    q = paid / (beta @ premium)  # eq. primer-cape-cod
    return pd.Series(q * premium, index=triangle.origins, name="prior_ultimate")
