r"""The drifting chain ladder: a chain ladder whose factors need not stand still.

Each development period pays a rate times a base, with the dispersion :math:`\varphi`:

.. math::

    \mathrm{E}[X_{i,j+1}] = B_{i,j}\, \rho_j\, (1 + e_{i,j} - \bar e_j), \qquad
    B_{i,j} = z_{i,j} C_{i,j} + (1 - z_{i,j}) N_{i,j}, \qquad
    e_{i,j} = g\, i + w_{i+j}.

The base blends the origin's own amount with what its neighbours suggest. The rates have a trend of
:math:`g` from one origin to the next, and :math:`w` is a random walk over calendar periods, whose
future shocks multiply all the payments of a period. Incurred claims get the same model, and
give a second estimate of what is still to be paid.

Read ``formulas.py`` first. ``posterior.py`` weighs the candidates for the unknowns, and
``prediction.py`` runs the triangle forward. ``method.py`` has the checks, ``cautions.py`` the
notes on when to doubt a fit, and ``result.py`` what the user gets.
"""

from .method import drifting_chain_ladder
from .result import DriftingResult

__all__ = ["DriftingResult", "drifting_chain_ladder"]
