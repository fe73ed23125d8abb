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
  solution: neighbours
  item: base
  through: [weighted payments, weighted proportions, neighbours' amount, the year's own weight]
  question: Find the base of the latest cell of 2024. Its neighbours have the weights ω = 1 for 2023, 0.5 for 2022 and 0.25 for 2021. The credibility constant is κ = $kappa.
  columns: [{Paid: paid, Share paid β: proportions paid β}]

settlement-trend:
  title: The trend in the settlement rate
  lesson: intervals/drift
  solution: drift
  item: posterior drift
  through: [sum Σ x (X - m), sum Σ m x², estimated drift, its variance, weight of the drift]
  question: For one development period, the table shows each year's distance x from the average year, its expected payment m without a trend, and by how much its payment X exceeded m. The dispersion is φ = $phi, and the prior of the trend (or drift) g is N(0, 0.05^2). Find the posterior mean of g, with its sign.
  columns: [{x: distances x, m: expected payments m, X − m: surprises X - m}]
  given: scale = 100
  tolerance: 0.01

shocks:
  title: The error from calendar-year shocks
  lesson: intervals/shocks
  solution: shocks
  item: error from shocks
  through: [amounts T_t, variances k_t, terms T_t² k_t]
  question: The table shows the expected payments of the next three years, and nothing is paid later. Calendar-year shocks have σ_W = $size. Find the standard deviation that they give the total. Use the exact formula, and not the approximation for small shocks.
  columns: [{Payments: cash flows B_t}]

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
