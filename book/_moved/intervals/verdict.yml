does-it-hold: testing-on-a-hold-out-sample
what-was-tuned-on-what: training-data-and-hold-out-data
the-portfolios-that-were-set-aside: results-on-the-hold-out-sample
right-for-the-right-reason: a-test-of-next-year-s-payments
