two-averages: the-frequentist-and-the-bayesian-average
the-objection: the-objection-to-bbmw-s-formula
