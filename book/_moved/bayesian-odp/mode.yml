mode-or-mean: the-map-estimate-and-the-posterior-mean
one-parameter-four-cases: a-poisson-example-with-four-priors
the-flat-prior-on-the-triangle: the-map-estimate-under-the-flat-prior
the-mode-under-gamma-priors: the-map-estimate-under-gamma-priors
odp-recursion: odp-recursion
proof-content: odp-recursion
