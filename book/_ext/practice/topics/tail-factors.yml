tail-ratio:
  title: The reserve with a tail factor
  lesson: tail-factors/the-tail
  solution: selections
  item: selected reserve
  question: All accident years together have paid ${all paid}. Without a tail, their predicted ultimates add up to ${ultimates in all}. The oldest year's ratio of incurred to paid is $tail. Take that as the tail factor, and find the total reserve.

tail-curve:
  title: A tail factor from a curve
  lesson: tail-factors/the-tail
  given: a = pick(1.16, 1.3, 0.02); b = pick(1.08, 1.13, 0.01)
  tolerance: 0.001
  question: The last two age-to-age factors of a triangle are $a and $b. Fit exponential decay through these two, so that log(f − 1) is a straight line. Payments stop after two more periods. Find the tail factor.
  steps: |
    On that line, f − 1 shrinks by the same ratio in each period | r = (b - 1) / (a - 1)
    The first extrapolated factor | c = 1 + (b - 1) * r
    The second extrapolated factor | d = 1 + (b - 1) * r^2
    The tail factor is their product | c * d
  slips: |
    That is only the first of the two periods. | c
    That is only the second period's factor. Multiply the two. | d
    The last observed factor is not part of the tail. | b * c * d

hertig-factor:
  title: The reserve in Hertig's model
  lesson: tail-factors/hertig
  solution: hertig
  item: Hertig reserve
  through: [log growth Λ, ultimates U_i]
  question: 2021 has no development period to come, and 2024 has all three. Each year's remaining log growth has the process variance p and the parameter variance q. With flat priors, find the total reserve in Hertig's model.
  columns:
    - {Average log link ratio: average log link ratios m_j}
    - {Paid: paid}
    - {p: process variances p, q: parameter variances q}
  tolerance: 0.002

hertig-error:
  title: The standard error in Hertig's model
  lesson: tail-factors/hertig-error
  solution: hertig
  item: Hertig root MSEP
  through: [process variance, sums Y, squared estimation error]
  question: In Hertig's model, each year's remaining log growth has the process variance p and the parameter variance q. Find the root MSEP of the total reserve.
  columns: [{Ultimate U: ultimates U_i}, {p: process variances p, q: parameter variances q}]

paid-incurred:
  title: The weight of the case reserves
  lesson: tail-factors/case-reserves
  given: C = pick(1000, 4000, 100); H = round(C * pick(1.6, 1.9, 0.05), -1); g = pick(0.25, 0.4, 0.05); VC = pick(0.06, 0.1, 0.01); VH = pick(0.02, 0.04, 0.005)
  tolerance: 0.002
  question: An accident year has paid $C, and its incurred claims are $H. By the known pattern, its remaining log growth has the mean $g. Its future log link ratios have the total variances V^C = $VC for paid and V^H = $VH for incurred claims. The incurred claims are right on average. Find its predicted ultimate in the paid-incurred chain.
  steps: |
    The adjusted log ratio of incurred to paid adds half of V^H | r = log(H / C) + VH / 2
    Its credibility weight z | z = VC / (VC + VH)
    The mean of the remaining log growth | m = z * r + (1 - z) * g
    The variance that is left | v = (1 - z) * VC
    The predicted ultimate is a log-normal mean | C * exp(m + v / 2)
  slips: |
    The weight z goes to the adjusted log ratio, and not to the pattern. | C * exp(z * g + (1 - z) * r + v / 2)
    That leaves out both half variances. | C * exp(m - z * VH / 2)
    One half variance is missing. There is one in the adjusted log ratio, and one in the last step. | C * exp(m)

paid-incurred-tail:
  title: The paid-incurred tail factor
  lesson: tail-factors/reserve
  solution: paid_incurred
  item: tail factor
  through: [ratio of incurred to paid, reading]
  question: The oldest accident year has paid ${paid of 2021}, and its incurred claims are $H. In the tail period, the paid and incurred log link ratios have the standard deviations ν = $nu and τ = $tau. Only this year's incurred claims are used, and the priors are flat. Find the tail factor of the younger years.
  tolerance: 0.0006
