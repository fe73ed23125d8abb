averaging-over-factors: the-bayesian-average-by-simulation
taking-the-noise-out: reducing-the-simulation-error-with-a-control-variate
