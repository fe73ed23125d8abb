percentile:
  title: The percentile of an outcome
  lesson: back-test/percentile
  solution: percentiles
  item: percentile
  through: [standardised outcome z]
  question: A portfolio's reserve was $reserve, with the standard error $error. It went on to pay $outcome. Take the outstanding claims to be normal, and find the outcome's percentile, as a number between 0 and 1. If your calculator has no normal distribution, interpolate in the table, and use its symmetry for a negative z.
  table: |
    z | P(Z ≤ z) | z | P(Z ≤ z)
    0.3 | 0.6179 | 0.8 | 0.7881
    0.4 | 0.6554 | 0.9 | 0.8159
    0.5 | 0.6915 | 1.0 | 0.8413
    0.6 | 0.7257 | 1.1 | 0.8643
    0.7 | 0.7580 | 1.2 | 0.8849

ks-statistic:
  title: The Kolmogorov-Smirnov statistic
  lesson: back-test/pp-plot
  solution: percentiles
  item: KS distance
  through: [gaps a_l, gaps b_l]
  question: Five outcomes fell at the percentiles $others and $percentile. Find the Kolmogorov-Smirnov (KS) statistic.
  given: n = 5

coverage:
  title: The coverage of an interval
  lesson: back-test/pp-plot
  solution: percentiles
  item: coverage
  question: The $n outcomes of a back-test fell at the percentiles $others and $percentile. Find the coverage of the central 90% interval.
  given: n = pick(7, 25)

crps:
  title: The CRPS of a forecast
  lesson: back-test/score
  solution: percentiles
  item: CRPS
  through: [mean distance from a draw to the outcome, mean distance between two draws]
  question: A forecast has the three values ${forecast's values}, with the probabilities 0.25, 0.5 and 0.25. The outcome is $outcome. Find the forecast's continuous ranked probability score (CRPS).

faster-payment:
  title: The bias from faster payment
  lesson: back-test/misses
  given: U = pick(1000, 4000, 100); a = pick(0.3, 0.45, 0.01); b = a + pick(0.03, 0.07, 0.01)
  question: The old accident years paid $a% of their ultimate in their first year. The newest year pays faster, and has paid $b% of its true ultimate of $U. By what share of its true outstanding claims is its chain-ladder reserve too high?
  steps: |
    The newest year has paid | P = b * U
    The chain ladder projects it with the old pattern, so the reserve is | R = P / a - P
    The true outstanding claims | T = U - P
    The excess, as a share of them | (R - T) / T
  slips: |
    That is the error as a share of the ultimate. Divide by the outstanding claims. | (R - T) / U
    Divide by the true outstanding claims, and not by the reserve. | (R - T) / R
    That is the ratio of the two. Subtract 1. | R / T
