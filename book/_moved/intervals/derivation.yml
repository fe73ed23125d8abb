fitting-it-without-a-sampler: the-posterior-and-the-marginal-likelihood
the-regression: the-regression-for-the-trend-and-the-shocks
one-draw-of-the-future: simulating-the-future-payments
guards: safeguards-for-sparse-data
does-it-pass-in-its-own-world: calibration-on-data-simulated-from-the-prior
