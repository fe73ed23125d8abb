the-whole-sampler: the-sampler-in-code
how-good-is-a-simulated-figure: monte-carlo-error-and-convergence
from-parameters-to-payments: the-predictive-distribution-of-the-payments
