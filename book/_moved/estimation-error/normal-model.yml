the-normal-model: the-bayesian-chain-ladder-with-normal-link-ratios
the-answer-is-bbmw-s: the-posterior-gives-bbmw-s-formula
mack-s-formula-is-the-first-order-term: mack-s-formula-is-the-first-order-approximation
all-the-years-together: the-total-of-all-accident-years
