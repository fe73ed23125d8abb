bf-reserve:
  title: The Bornhuetter-Ferguson reserve
  lesson: bayesian-odp/bornhuetter-ferguson
  given: f1 = pick(1.3, 1.7, 0.05); f2 = pick(1.05, 1.2, 0.05); E = pick(2000, 5000, 100); q = pick(0.6, 0.85, 0.05); P = round(E * q / (f1 * f2) * pick(1.1, 1.3, 0.05), -1)
  question: An accident year has paid $P, and has the age-to-age factors $f1 and $f2 still to come. Its earned premium is $E, and the planned loss ratio is $q%. Find its Bornhuetter-Ferguson reserve.
  steps: |
    The prior ultimate m is the premium times the loss ratio | m = E * q
    The proportion paid, β, is 1 over the cumulative factor to ultimate | b = 1 / (f1 * f2)
    The reserve is the unpaid proportion of the prior ultimate | (1 - b) * m
  slips: |
    Take the proportion still unpaid, 1 − β, and not β. | b * m
    That is the prior ultimate less the payments. Use the development pattern. | m - P
    That is the chain-ladder reserve. Use the prior ultimate. | P / b - P
    Multiply the premium by the loss ratio. | (1 - b) * E

pearson-residual:
  title: A fitted mean and its Pearson residual
  lesson: bayesian-odp/model
  given: triangle
  tolerance: 0.01
  question: The table shows cumulative payments. In the over-dispersed Poisson model, find the Pearson residual of accident year 2022 in development year 1. Do not divide by the dispersion.
  steps: |
    The fitted means are the chain ladder's, so find the factor f_0 | f0 = (A1 + B1 + C1) / (A0 + B0 + C0)
    The factor f_1 | f1 = (A2 + B2) / (A1 + B1)
    Go back from the latest amount of 2022, to its fitted cumulative amount in column 1 | c = B2 / f1
    The cell's fitted mean is the increment from column 0 | m = c - c / f0
    The observed increment | X = B1 - B0
    The residual is the difference, over the root of the mean | (X - m) / sqrt(m)
  slips: |
    Divide the difference by the root of the fitted mean. | X - m
    Divide by the root of the fitted mean, and not by the mean. | (X - m) / m
    The model is for increments, and not for cumulative amounts. | (B1 - c) / sqrt(c)

dispersion:
  title: The dispersion and the process error
  lesson: bayesian-odp/model
  given: n = pick(4, 8); Q = pick(120, 600, 10); R = pick(1500, 6000, 100)
  question: A triangle has $n accident years and $n development years. Its squared Pearson residuals add up to $Q, and its reserve is $R. Find the process error (a standard deviation) in the over-dispersed Poisson model.
  steps: |
    The number of observed cells | cells = n * (n + 1) / 2
    The number of coefficients is one for each row and column, less one | p = n + n - 1
    The dispersion φ divides by the degrees of freedom | phi = Q / (cells - p)
    The process variance is φ times the reserve. Take its root | sqrt(phi * R)
  slips: |
    Divide by the cells less the coefficients, and not by the cells. | sqrt(Q / cells * R)
    There is one coefficient fewer than the rows and columns together. | sqrt(Q / (cells - p - 1) * R)
    That is the dispersion. Go on to the process error. | phi

pseudo-triangle:
  title: A cell of a pseudo-triangle
  lesson: bayesian-odp/bootstrap
  given: n = pick(4, 6); r = pick(-1, 1, 2) * pick(1.5, 3.5, 0.1); m = pick(120, 400, 10)
  question: You bootstrap a triangle of $n accident years and $n development years. For a cell with the fitted mean $m you draw the Pearson residual $r. The residuals' mean has been subtracted, but they are not yet adjusted for the degrees of freedom. Find the cell's payment in the pseudo-triangle.
  steps: |
    The number of observed cells | cells = n * (n + 1) / 2
    The degrees of freedom are the cells less the coefficients | d = cells - (n + n - 1)
    The adjusted residual | a = r * sqrt(cells / d)
    Multiply it by the root of the cell's mean, and add the mean | m + a * sqrt(m)
  slips: |
    Adjust the residual first, by the root of cells over degrees of freedom. | m + r * sqrt(m)
    Multiply the residual by the root of the cell's mean. | m + a
    The adjustment is the root of cells over degrees of freedom. | m + r * cells / d * sqrt(m)

expected-shortfall:
  title: The expected shortfall
  lesson: bayesian-odp/bootstrap
  given: a = pick(2000, 4000, 50); b = a + pick(40, 120, 10); c = b + pick(60, 200, 10); d = c + pick(100, 300, 10); e = d + pick(300, 700, 10)
  tolerance: 0.001
  question: Of 300 bootstrap replicates, the five with the highest outstanding claims gave $c, $a, $e, $b and $d. Estimate the expected shortfall (TVaR) at 99%.
  steps: |
    The number of replicates in the worst 1% | n = 300 * (1 - 0.99)
    The expected shortfall is their mean | (c + d + e) / n
  slips: |
    That is a quantile, the value at risk. Average the outcomes beyond it. | b
    That is the least of the worst 1%. Average all of them. | c
    Only three of the 300 are in the worst 1%. | (a + b + c + d + e) / 5

monte-carlo-error:
  title: The Monte Carlo error
  lesson: bayesian-odp/bootstrap
  given: n = pick(400, 2000, 200); s = pick(600, 2400, 100); t = pick(4, 10, 2)
  question: The reserves of $n bootstrap replicates have the standard deviation $s. How many replicates in all would bring the Monte Carlo error of their mean down to $t?
  steps: |
    The present Monte Carlo error is the standard deviation over the root of the number | e = s / sqrt(n)
    It falls with the root, so the number must grow with the square | n * (e / t)^2
  slips: |
    The error falls with the root of the number of replicates, and not with the number. | n * e / t
    That is the present Monte Carlo error. Go on to the number of replicates. | e

odp-credibility:
  title: The Bayesian ODP reserve
  lesson: bayesian-odp/blend
  given: m = pick(1500, 5000, 100); b = pick(0.25, 0.6, 0.05); P = round(m * b * pick(1.2, 1.4, 0.02), -1); phi = pick(10, 40, 5); cv = pick(0.1, 0.25, 0.05)
  question: An accident year has paid $P. The development pattern is known, and says that β = $b of the ultimate is paid by now. The gamma prior of the ultimate has the mean m = $m and the coefficient of variation $cv%. The dispersion is φ = $phi. Find the posterior mean reserve.
  steps: |
    The prior's shape a is 1 over its squared coefficient of variation | a = 1 / cv^2
    The credibility weight is z = m β / (m β + a φ) | z = m * b / (m * b + a * phi)
    The posterior mean of μ gives z to the chain-ladder ultimate | mu = z * P / b + (1 - z) * m
    The reserve is its unpaid proportion | (1 - b) * mu
  slips: |
    The weight z goes to the chain ladder, and not to the prior. | (1 - b) * (z * m + (1 - z) * P / b)
    That is the posterior mean of μ. Take its unpaid proportion. | mu
    Multiply by the unpaid proportion, in place of subtracting the payments. | mu - P

gibbs-step:
  title: A step of the Gibbs sampler
  lesson: bayesian-odp/gibbs
  given: m = pick(1500, 4000, 100); a = pick(20, 100, 10); phi = pick(10, 40, 5); g0 = pick(0.2, 0.35, 0.01); g1 = pick(0.2, 0.3, 0.01); X0 = round(m * g0 * 1.3, -1); X1 = round(m * g1 * 1.2, -1)
  question: An accident year has paid $X0 in development year 0, and a further $X1 in year 1. Its row parameter μ has a gamma prior with the mean m = $m and the shape a = $a. The dispersion is φ = $phi. The Gibbs sampler has just drawn γ_0 = $g0 and γ_1 = $g1. Find the mean of the distribution from which it draws μ next.
  steps: |
    The gamma distribution's shape is a + P / φ, where P is all that the year has paid | shape = a + (X0 + X1) / phi
    Its rate is a / m + β / φ, where β adds the observed columns' γ_j | rate = a / m + (g0 + g1) / phi
    The mean is the shape over the rate | shape / rate
  slips: |
    The second parameter is a rate, so divide by it. | shape * rate
    That leaves out the prior. | (X0 + X1) / (g0 + g1)
    β adds the γ_j of all the observed columns. | shape / (a / m + g1 / phi)

effective-sample:
  title: The effective sample size
  lesson: bayesian-odp/gibbs
  given: n = pick(2000, 10000, 1000); r1 = pick(0.5, 0.7, 0.05); r2 = pick(0.25, 0.4, 0.05); r3 = pick(0.05, 0.15, 0.05); s = pick(200, 900, 50)
  question: A Gibbs sampler gives $n draws of a reserve, with the standard deviation $s. Their autocorrelations at lags 1, 2 and 3 are $r1, $r2 and $r3, and the later ones are zero. Find the Monte Carlo error of their mean.
  steps: |
    The effective sample size divides by 1 plus twice the sum of the autocorrelations | m = n / (1 + 2 * (r1 + r2 + r3))
    The Monte Carlo error is the standard deviation over its root | s / sqrt(m)
  slips: |
    That is for independent draws. Use the effective sample size. | s / sqrt(n)
    Each autocorrelation counts twice. | s / sqrt(n / (1 + r1 + r2 + r3))
    Add the autocorrelations at all lags, and not only the first. | s / sqrt(n / (1 + 2 * r1))
    That is the effective sample size. Go on to the error. | m
