"""The amount and timing of payments on lifetime claims, after Hayne.

The rest of the public names are gathered in :mod:`bayesreserve.cashflows`.
"""

from .annuity import AnnuityResult, annuity_cash_flows

__all__ = ["AnnuityResult", "annuity_cash_flows"]
