a-score-that-rewards-honesty: scoring-a-forecast-the-crps
charge-for-every-wrong-probability: the-continuous-ranked-probability-score
an-error-less-an-allowance: the-crps-from-simulated-draws
it-cannot-be-gamed: the-crps-is-a-proper-score
large-and-small-portfolios: scaling-the-score-by-premium
