a-speed-that-drifts: a-trend-in-the-settlement-rate
one-number-for-the-trend: a-linear-trend-in-the-rates
estimating-it: estimating-the-trend
on-the-large-portfolio: the-trend-in-a-large-portfolio
what-it-does-to-the-back-test: the-back-test-with-the-trend
