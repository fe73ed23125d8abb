r"""The log-normal models: Hertig's, and the paid-incurred chain, which adds a tail to it.

In Hertig's model the log link ratios of the paid claims are independent and normal, given
means that all origins share:

.. math::

    \xi_{i,j} = \log (C_{i,j} / C_{i,j-1}) \sim N(\Phi_j, \nu_j^2), \qquad
    \Phi_j \sim N(\Phi_j^0, \omega_j^2).

The paid-incurred chain adds a column :math:`J + 1`, after which the incurred claims :math:`H` equal
the paid, and runs them backwards from there to a column :math:`J^*`:

.. math::

    H_{i,J+1} = C_{i,J+1}, \qquad
    \zeta_{i,j} = \log (H_{i,j+1} / H_{i,j}) \sim N(\delta_j, \tau_j^2).

Read ``hertig_formulas.py`` first, and then ``paid_incurred_formulas.py``: they hold the
mathematics. ``paid.py`` and ``paid_incurred.py`` put it together for the user, with the checks and
the estimates of the variances in ``steps.py`` and ``incurred.py``, and return the classes in
``results.py``.
"""

from .paid import hertig
from .paid_incurred import paid_incurred_chain
from .results import HertigResult, PaidIncurredResult

__all__ = ["HertigResult", "PaidIncurredResult", "hertig", "paid_incurred_chain"]
