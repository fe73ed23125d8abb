percentile:
  title: The percentile of an outcome
  lesson: back-test/percentile
  given: P = pick(2000, 4000, 100); R = pick(1500, 3000, 100); e = pick(600, 1000, 50); X = R + round(e * pick(0.4, 1.2, 0.1), -1)
  question: A portfolio had paid $P. Its reserve was $R, with the standard error $e. It went on to pay a further $X. Take the ultimate to be log-normal, and find the outcome's percentile, as a number between 0 and 1. If your calculator has no normal distribution, interpolate in the table.
  table: |
    z | P(Z ≤ z) | z | P(Z ≤ z)
    0.2 | 0.5793 | 0.8 | 0.7881
    0.4 | 0.6554 | 1.0 | 0.8413
    0.6 | 0.7257 | 1.2 | 0.8849
  need: z < 1.2
  steps: |
    The mean of the ultimate | U = P + R
    The variance of its logarithm | v = log(1 + (e / U)^2)
    The standardised logarithm of the true ultimate. The logarithm's mean is half its variance below the logarithm of the mean | z = (log((P + X) / U) + v / 2) / sqrt(v)
    The percentile is the standard normal probability below z | normal(z)
  slips: |
    That is the probability of a higher outcome. | 1 - normal(z)
    The logarithm's mean is half its variance below the logarithm of the mean. | normal(z - sqrt(v) / 2)
    That is z. Turn it into a probability. | z

ks-statistic:
  title: The Kolmogorov-Smirnov statistic
  lesson: back-test/pp-plot
  given: a = pick(0.02, 0.4, 0.01); b = a + pick(0.03, 0.2, 0.01); c = b + pick(0.03, 0.25, 0.01); d = c + pick(0.05, 0.4, 0.01)
  need: d < 1
  question: Four outcomes fell at the percentiles $c, $a, $d and $b. Find the Kolmogorov-Smirnov (KS) statistic.
  steps: |
    Sort the percentiles. The largest gap at the top of a step, l / 4 − U_{(l)} | x = max(0.25 - a, 0.5 - b, 0.75 - c, 1 - d)
    The largest gap at the bottom of a step, U_{(l)} − (l − 1) / 4 | y = max(a - 0, b - 0.25, c - 0.5, d - 0.75)
    The KS statistic is the larger of the two | max(x, y)
  slips: |
    Look at both the top and the bottom of each step. | min(x, y)
    Sort the percentiles first. | max(0.25 - c, 0.5 - a, 0.75 - d, 1 - b, c, a - 0.25, d - 0.5, b - 0.75)

coverage:
  title: The coverage of an interval
  lesson: back-test/pp-plot
  given: a = pick(12, 30); b = pick(6, 16); c = pick(50, 90); d = pick(4, 12); e = pick(5, 15)
  question: The table counts the percentiles of a back-test. Find the coverage of the central 90% interval.
  table: |
    Percentile | Outcomes
    below 0.05 | $a
    0.05 to 0.10 | $b
    0.10 to 0.90 | $c
    0.90 to 0.95 | $d
    above 0.95 | $e
  steps: |
    The central 90% interval runs from the percentile 0.05 to 0.95. The outcomes inside it | n = b + c + d
    All the outcomes | M = a + n + e
    The coverage is the share inside | n / M
  slips: |
    That is the central 80% interval. | c / M
    That is the share outside. | 1 - n / M
    A central interval leaves out 5% at each end. | (a + b + c) / M

crps:
  title: The CRPS of a forecast
  lesson: back-test/score
  given: a = pick(60, 120, 10); b = a + pick(20, 50, 10); c = b + pick(30, 80, 10); R = pick(65, 245, 10)
  question: A forecast gives the same probability to each of $a, $b and $c. The outcome is $R. Find the forecast's continuous ranked probability score (CRPS).
  steps: |
    The mean distance from a draw to the outcome | x = (abs(a - R) + abs(b - R) + abs(c - R)) / 3
    The mean distance between two independent draws. Of the nine pairs, three have distance 0, and the others come in both orders | y = 2 * ((b - a) + (c - a) + (c - b)) / 9
    The CRPS is the first, less half of the second | x - y / 2
  slips: |
    Subtract half the mean distance between two draws. | x
    Subtract only half of the mean distance between two draws. | x - y
    The two draws can be the same, so there are nine pairs. | x - y * 3 / 4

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
