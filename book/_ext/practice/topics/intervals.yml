development-rate:
  title: A development rate with a prior
  lesson: intervals/lumps
  given: S = pick(800, 2000, 100); K = pick(10, 40, 2); r = pick(0.05, 0.09, 0.01); phi = pick(20, 60, 5)
  need: r * S > 1.5 * K
  question: In a late development period, K = $K was paid on a total base of S = $S. The prior rate is $r, and the dispersion is φ = $phi. Find the credibility estimate of the development rate.
  steps: |
    The observed rate | o = K / S
    The count n is the larger of the observed and the expected payments, over φ | n = max(K, r * S) / phi
    The observed rate has the weight n / (n + 1), and the prior rate has the rest | (n * o + r) / (n + 1)
  slips: |
    The count uses the larger of the observed and the expected payments. | (K / phi * o + r) / (K / phi + 1)
    The weight n / (n + 1) goes to the observed rate. | (o + n * r) / (n + 1)
    That is the observed rate. Combine it with the prior rate. | o

neighbours:
  title: The neighbours' estimate and the base
  lesson: intervals/neighbours
  given: A = pick(800, 1100, 20); B = pick(900, 1200, 20); b = pick(0.6, 0.8, 0.05); c = pick(0.25, 0.4, 0.05); C = pick(80, 200, 10); k = pick(100, 250, 50)
  question: Find the base of the latest cell of 2024. Its neighbours have the weights in the table, and the credibility constant is κ = $k.
  table: |
    Year | Paid | Share paid β | Weight ω
    2022 | $A | 1 | 0.5
    2023 | $B | $b | 1
    2024 | $C | $c | –
  steps: |
    The ultimate that the neighbours suggest is their weighted payments over their weighted shares | U = (0.5 * A + B) / (0.5 * 1 + b)
    The neighbours' estimate N of the cell | N = c * U
    The weight of the year's own amount is z = N / (N + κ) | z = N / (N + k)
    The base is the weighted average | z * C + (1 - z) * N
  slips: |
    The weight z goes to the year's own amount. | z * N + (1 - z) * C
    The weight z depends on the neighbours' estimate, and not on the year's own amount. | N + (C - N) * C / (C + k)
    That is the neighbours' estimate. Blend it with the year's own amount. | N

settlement-trend:
  title: The trend in the settlement rate
  lesson: intervals/drift
  given: B = pick(800, 1500, 100); b = pick(400, 700, 10); a = b + pick(30, 90, 10); c = b - pick(20, 80, 10); phi = pick(2, 6)
  tolerance: 0.01
  question: Three successive accident years each have the base $B. In the next development period they pay $a, $b and $c, from the oldest to the youngest. The dispersion is φ = $phi, and the prior of the trend g is N(0, 0.05^2). Find the posterior mean of g, with its sign.
  steps: |
    The bases are equal, so without a trend each year's expected payment m is | m = (a + b + c) / 3
    The years lie at x = −1, 0 and 1. The estimate is Σ x (X − m) / Σ m x^2 | g = (c - a) / (2 * m)
    Its variance is φ / Σ m x^2 | v = phi / (2 * m)
    Its credibility weight z | z = 0.05^2 / (0.05^2 + v)
    The prior mean is 0, so the posterior mean is z times the estimate | z * g
  slips: |
    That is the data's own estimate. Shrink it towards 0. | g
    That uses the prior's weight, 1 − z. | (1 - z) * g
    The prior's variance is the square of 0.05. | g * 0.05 / (0.05 + v)

shocks:
  title: The error from calendar-year shocks
  lesson: intervals/shocks
  given: a = pick(600, 1200, 50); b = pick(300, 550, 50); c = pick(100, 250, 50); s = pick(0.04, 0.1, 0.01)
  question: The expected payments of the next three years are $a, $b and $c, and nothing is paid later. Calendar-year shocks have σ_W = $s. Find the standard deviation that they give the total. The approximation for small shocks is enough.
  steps: |
    The first shock changes all that is paid from year 1 on, T_1 | T1 = a + b + c
    The second changes all that is paid from year 2 on, T_2 | T2 = b + c
    The standard deviation is about σ_W times the root of the sum of the T_t^2 | s * sqrt(T1^2 + T2^2 + c^2)
  slips: |
    A shock stays. It changes all that is paid in its year and later. | s * sqrt(a^2 + b^2 + c^2)
    That is the first shock alone. Each year brings another. | s * T1
    The shocks are independent, so add squares. | s * (T1 + T2 + c)

incurred-estimate:
  title: Averaging the paid and incurred estimates
  lesson: intervals/incurred
  given: C = pick(400, 900, 20); b = pick(0.4, 0.7, 0.05); H = round(C / b * pick(1.15, 1.35, 0.05), -1); o = pick(0.04, 0.12, 0.02)
  question: An accident year has paid $C, which by the paid pattern is β = $b of what is paid by the last age J. Its incurred claims are projected to reach $H at age J. The open share at that age is o = $o. Find its reserve up to age J, as the average of the paid and the incurred estimates.
  steps: |
    The paid estimate is the chain-ladder reserve | p = C / b - C
    Of the outstanding amount, this share is paid by age J | k = (1 - b) / (1 - b + o)
    The incurred estimate | h = (H - C) * k
    The average of the two | (p + h) / 2
  slips: |
    Part of the incurred claims is still open at age J. Take only the share that is paid by then. | (p + H - C) / 2
    That is the incurred estimate alone. | h
    That is the paid estimate alone. | p
