the-long-term-error: the-full-bayes-error-in-the-ultimate-view
one-number-for-each-step: the-posterior-mean-of
the-whole-distribution: the-predictive-distribution
