averaging-over-triangles: the-frequentist-average-the-bias-of-both-formulas
a-formula-with-no-bias: an-unbiased-formula
the-objection-had-the-size-right: two-explanations-of-bbmw-s-bias
