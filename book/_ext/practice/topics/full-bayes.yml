merz-wuthrich:
  title: The Merz-Wüthrich formula
  lesson: full-bayes/merz-wuthrich
  solution: mack
  item: one-year root MSEP
  through: [amounts A_j, growth G_j, Merz-Wüthrich terms M_j]
  question: Three accident years are open. Each has paid the latest amount L_j, and passes through period j next year. Find the one-year error of the total (the root MSEP of its CDR). The formula's terms for period j, over all years and pairs of years, add up to s_j^2 G_j^2 (L_j + L_j^2 / S_j) ((S_j + A_j) / (S_j + L_j))^2, with A_j and G_j as in Mack's formula.
  columns: [{Factor f_j: age-to-age factors f_j, s_j^2: variance parameters s_j², Volume S_j: volumes S_j, Latest L_j: latest amounts L_j}]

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
  solution: full_bayes
  item: full Bayes root MSEP
  through: [new s_j², amounts A_j, growth G_j, terms V_j]
  question: Three accident years are open. Each has paid the latest amount L_j, and passes through period j next year. The factors have flat priors. Find the full Bayes standard error of the total reserve, to first order. That is Mack's formula, with f_j^2 times the posterior mean of σ_j^2 in place of the estimate s_j^2.
  columns:
    - {Factor f_j: age-to-age factors f_j, Volume S_j: volumes S_j, Latest L_j: latest amounts L_j}
    - {Estimate s_j^2: variance parameters s_j², Posterior mean of σ_j^2: posterior means of σ_j²}
