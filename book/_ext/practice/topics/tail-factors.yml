tail-ratio:
  title: A tail factor from incurred claims
  lesson: tail-factors/the-tail
  given: C = pick(800, 1200, 50); K = pick(40, 120, 10); P = pick(3000, 4500, 100); R = pick(900, 1800, 50)
  question: The oldest accident year has paid $C, and still has case reserves of $K. All years together have paid $P, and their chain-ladder reserve without a tail is $R. Take the oldest year's ratio of incurred to paid as the tail factor, and find the new total reserve.
  steps: |
    The tail factor is incurred over paid | t = (C + K) / C
    The ultimates without a tail add up to | U = P + R
    The tail multiplies the whole ultimate. Then take off the payments | t * U - P
  slips: |
    The tail multiplies the ultimates, and not only the reserve. | t * R
    Every year has a tail, and not only the oldest. | R + K
    That is the ultimate. Take off what has been paid. | t * U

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
  title: A predicted factor in Hertig's model
  lesson: tail-factors/hertig
  given: a = pick(0.3, 0.45, 0.01); b = pick(0.55, 0.7, 0.01); c = pick(0.85, 1, 0.01)
  tolerance: 0.001
  question: A column has the three log link ratios $b, $a and $c. With a flat prior, find the predicted factor in Hertig's model. Estimate ν^2 by the sample variance.
  steps: |
    The average log link ratio | m = (a + b + c) / 3
    The process variance ν^2 is their sample variance | v = ((a - m)^2 + (b - m)^2 + (c - m)^2) / (3 - 1)
    Add the parameter variance ν^2 / N | V = v + v / 3
    A log-normal mean is the exponential of the mean plus half the variance | exp(m + V / 2)
  slips: |
    That is the median. Add half the variance before you take the exponential. | exp(m)
    Add the parameter variance to the process variance. | exp(m + v / 2)
    Add only half of the variance. | exp(m + V)

hertig-error:
  title: The standard error in Hertig's model
  lesson: tail-factors/hertig-error
  given: C = pick(500, 2000, 50); m1 = pick(0.3, 0.5, 0.02); m2 = pick(0.1, 0.2, 0.02); v1 = pick(0.04, 0.08, 0.01); v2 = pick(0.01, 0.03, 0.005); N1 = pick(3, 5); N2 = N1 - 1
  question: An accident year has paid $C, and has the two columns in the table still to come. With flat priors, find the root MSEP of its reserve in Hertig's model.
  table: |
    Average log link ratio | Variance ν_j^2 | Number N_j
    $m1 | $v1 | $N1
    $m2 | $v2 | $N2
  steps: |
    The process variance p of the remaining log growth | p = v1 + v2
    Its parameter variance q | q = v1 / N1 + v2 / N2
    The predicted ultimate | U = C * exp(m1 + m2 + (p + q) / 2)
    The root MSEP is the standard deviation of a log-normal variable | U * sqrt(exp(p + q) - 1)
  slips: |
    That is the process error alone. Add the estimation error. | U * sqrt(exp(q) * (exp(p) - 1))
    The predicted ultimate is a mean, so it needs half the variance in the exponent. | C * exp(m1 + m2) * sqrt(exp(p + q) - 1)
    That is only an approximation. Use exp(p + q) − 1 under the root. | U * sqrt(p + q)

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
  given: C = pick(800, 1500, 50); H = C + pick(60, 180, 10); nu = pick(0.06, 0.1, 0.01); tau = pick(0.11, 0.15, 0.01); U = pick(1400, 2000, 50); P = pick(700, 1000, 50)
  tolerance: 0.002
  question: The oldest accident year has paid $C, and its incurred claims are $H. In the tail period, the paid and incurred log link ratios have the standard deviations ν = $nu and τ = $tau. Only this year's incurred claims are used, and the priors are flat. A younger year has paid $P, and is predicted to reach $U in the last column. Find the younger year's reserve, with the tail.
  steps: |
    The oldest year's ratio of incurred to paid | r = H / C
    The tail factor multiplies it by exp(ν^2 + τ^2) | t = r * exp(nu^2 + tau^2)
    Apply the tail factor, and take off the payments | t * U - P
  slips: |
    That is the rule of thumb. Allow for the two variances. | r * U - P
    The half variances add up to ν^2 + τ^2. Do not halve that again. | r * exp((nu^2 + tau^2) / 2) * U - P
    The tail multiplies the ultimate, and not only the reserve. | t * (U - P)
    That is the ultimate. Take off what has been paid. | t * U
