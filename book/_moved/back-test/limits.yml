what-to-trust-and-what-to-choose: limits-of-the-back-test-and-choosing-a-method
one-date-is-one-experiment: all-the-outcomes-come-from-one-date
