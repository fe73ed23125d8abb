the-triangle: the-run-off-triangle
two-dates-for-every-payment: accident-years-and-development-years
running-totals: incremental-and-cumulative-claims
