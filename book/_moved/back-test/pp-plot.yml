reading-many-percentiles: the-p-p-plot-the-ks-statistic-and-coverage
the-distance: the-kolmogorov-smirnov-statistic
the-shape-names-the-fault: what-the-plot-s-shape-tells-us
mack-s-method-on-200-portfolios: a-back-test-of-mack-s-method-on-200-portfolios
