the-methods-on-real-outcomes: back-test-results-for-sixteen-methods
the-entrants: the-methods-tested
none-of-these-methods-holds: none-of-these-methods-is-calibrated
count-the-refusals: triangles-that-a-method-refuses
rank-on-common-triangles: ranking-the-methods-on-common-triangles
the-same-shape-every-time: the-methods-p-p-plots
