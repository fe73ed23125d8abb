the-gamma-model: the-bayesian-chain-ladder-with-gamma-link-ratios
a-third-formula: gisler-s-formula-for-the-estimation-error
a-gamma-posterior: deriving-the-posterior
how-wide-is-wide-enough: the-effect-of-the-prior-s-upper-bound
