merz-wuthrich:
  title: The Merz-Wüthrich formula
  lesson: full-bayes/merz-wuthrich
  given: C = pick(400, 900, 10); L = pick(500, 900, 50); f1 = pick(1.2, 1.5, 0.05); f2 = pick(1.05, 1.15, 0.01); s1 = pick(2, 4, 0.5); s2 = pick(1, 2, 0.2); S1 = pick(1400, 2200, 100); S2 = pick(800, 1200, 100)
  question: An accident year has paid $C, and has the two development periods in the table still to come. Next year an older year, which has paid L_2 = $L, passes through period 2. Find the younger year's one-year error (the root MSEP of its CDR).
  table: |
    Period j | Factor f_j | s_j^2 | Volume S_j
    1 | $f1 | $s1 | $S1
    2 | $f2 | $s2 | $S2
  steps: |
    The predicted ultimate | U = C * f1 * f2
    The year's own next period counts in full. With σ_j^2 = s_j^2 / f_j^2, it brings σ_1^2 (1 / amount + 1 / S_1) | a = s1 / f1^2 * (1 / C + 1 / S1)
    The weight α_2 of the new link ratio in period 2 | alpha = L / (S2 + L)
    Period 2 brings only α_2 σ_2^2 / S_2 | b = alpha * s2 / f2^2 / S2
    The one-year error is the ultimate times the root of their sum | U * sqrt(a + b)
  slips: |
    That is Mack's error, for the whole run-off. | U * sqrt(a + b / alpha + s2 / f2^2 / (C * f1))
    The later factor is revised next year too. Add its share. | U * sqrt(a)
    Only the share α_2 of the later factor's error appears next year. | U * sqrt(a + b / alpha)

gamma-credibility:
  title: Credibility in the gamma-gamma model
  lesson: full-bayes/model
  given: f = pick(1.6, 1.9, 0.02); f0 = pick(1.2, 1.4, 0.05); S = pick(30, 90, 10); sigma = pick(1.5, 3, 0.5); g = pick(4, 9)
  tolerance: 0.001
  question: A development period has the chain-ladder factor $f, the volume S = $S and the known volatility σ = $sigma. The factor's prior has the mean $f0 and the shape g = $g. Find the factor's posterior mean in the gamma-gamma model.
  steps: |
    The prior counts as a link ratio that starts from the amount σ^2 (g − 1) | k = sigma^2 * (g - 1)
    The credibility factor z | z = S / (S + k)
    The posterior mean gives z to the chain-ladder factor | z * f + (1 - z) * f0
  slips: |
    The weight z goes to the chain-ladder factor, and not to the prior. | z * f0 + (1 - z) * f
    Use g − 1, and not g. | f0 + (f - f0) * S / (S + sigma^2 * g)
    Square the volatility. | f0 + (f - f0) * S / (S + sigma * (g - 1))

volatility:
  title: The posterior mean of a variance
  lesson: full-bayes/volatility
  given: n = pick(6, 12); sigma = pick(0.6, 2.4, 0.1)
  need: sigma != 1
  question: A development period has n = $n link ratios, and its volatility σ is estimated at $sigma. The prior of σ is uniform, with a very high upper bound. By the rule of thumb, what is the posterior mean of σ^2?
  steps: |
    The estimate of σ^2 | s2 = sigma^2
    The rule's multiplier is (n − 1) / (n − 4) | k = (n - 1) / (n - 4)
    The posterior mean of σ^2 | k * s2
  slips: |
    That is the estimate. The posterior has a heavy right tail, so its mean is higher. | s2
    The multiplier applies to σ^2. Square the estimate first. | k * sigma
    The multiplier is upside down. | s2 / k

full-bayes-error:
  title: The full Bayes standard error
  lesson: full-bayes/long-term
  given: C = pick(200, 600, 20); f1 = pick(1.3, 1.6, 0.05); f2 = pick(1.1, 1.2, 0.05); S1 = pick(900, 1500, 100); S2 = pick(500, 800, 100); p1 = pick(0.02, 0.05, 0.005); p2 = pick(0.04, 0.08, 0.01)
  tolerance: 0.002
  question: An accident year has paid $C, and has the two development periods in the table still to come. The factors have flat priors. Find the full Bayes standard error of its reserve, with no term dropped.
  table: |
    Period j | Factor f_j | Volume S_j | Posterior mean of Ψ_j
    1 | $f1 | $S1 | $p1
    2 | $f2 | $S2 | $p2
  steps: |
    The projected amount at the start of period 2 | C2 = C * f1
    The predicted ultimate | U = C2 * f2
    The relative process variance adds S_j Ψ_j / amount, times 1 + Ψ for each later period | p = S1 * p1 / C * (1 + p2) + S2 * p2 / C2
    The relative squared estimation error compounds the Ψ_j | e = (1 + p1) * (1 + p2) - 1
    The standard error is the ultimate times the root of their sum | U * sqrt(p + e)
  slips: |
    That is the process error alone. Add the estimation error. | U * sqrt(p)
    That is the estimation error alone. Add the process variance. | U * sqrt(e)
    That drops the products of two Ψ, as Mack's formula does. | U * sqrt(S1 * p1 / C + S2 * p2 / C2 + p1 + p2)
