bf-reserve:
  title: The Bornhuetter-Ferguson reserve
  lesson: bayesian-odp/bornhuetter-ferguson
  solution: bornhuetter_ferguson
  item: youngest year's BF reserve
  through: [prior ultimates m_i of 2024, factors to ultimate, proportions paid β of 2024]
  question: Accident year 2024 has paid ${paid of 2024}, and has all three periods in the table still to come. Its earned premium is ${premium of 2024}, and the planned loss ratio is ${loss ratio}%. Find its Bornhuetter-Ferguson reserve.
  columns: [{Factor f_j: age-to-age factors f_j}]

pearson-residual:
  title: A fitted mean and its Pearson residual
  lesson: bayesian-odp/model
  solution: replicate
  item: Pearson residual
  through: [pattern γ_j, fitted mean]
  question: The tables show cumulative payments, and the chain ladder's ultimates. In the over-dispersed Poisson model, find the Pearson residual of accident year $year in development year 1. Do not divide by the dispersion.
  triangle: true
  columns: [{Ultimate: ultimates}]
  tolerance: 0.01

dispersion:
  title: The dispersion
  lesson: bayesian-odp/model
  solution: odp
  item: dispersion
  through: [degrees of freedom]
  question: A triangle has four accident years and four development years. The table adds up each year's squared Pearson residuals. Estimate the dispersion φ of the over-dispersed Poisson model.
  columns: [{Sum of squares: squared Pearson residuals}]

pseudo-triangle:
  title: A cell of a pseudo-triangle
  lesson: bayesian-odp/bootstrap
  solution: replicate
  item: pseudo-increment
  through: [scaled residual]
  question: You bootstrap a triangle of four accident years and four development years. For a cell with the fitted mean ${paid of 2024} you draw the Pearson residual ${Pearson residual}. It is not yet adjusted for the degrees of freedom. Find the cell's payment in the pseudo-triangle.

expected-shortfall:
  title: The expected shortfall
  lesson: bayesian-odp/bootstrap
  solution: risk_measures
  item: expected shortfall
  question: Ten bootstrap replicates gave the outstanding claims $totals. Estimate the expected shortfall (TVaR) at 70%.
  given: scale = 10
  tolerance: 0.001

monte-carlo-error:
  title: The Monte Carlo error
  lesson: bayesian-odp/bootstrap
  solution: risk_measures
  item: replicates needed
  through: [Monte Carlo error]
  question: The reserves of 10 bootstrap replicates have the standard deviation ${their standard deviation}. How many replicates in all would bring the Monte Carlo error of their mean down to 50?
  given: scale = 10

odp-credibility:
  title: The credibility weight in the Bayesian ODP model
  lesson: bayesian-odp/blend
  solution: gibbs
  item: weight of the payments
  question: An accident year has paid ${paid of 2024}. The development pattern is known, and says that β = ${the youngest year's β} of the ultimate is paid by now. Its row parameter μ has a gamma prior with the mean m = ${prior ultimates m_i of 2024} and the shape a = $a. The dispersion is φ = $phi. Find the credibility weight z that the posterior mean of μ gives to the chain-ladder ultimate.
  given: scale = 10

gibbs-step:
  title: A step of the Gibbs sampler
  lesson: bayesian-odp/gibbs
  solution: gibbs
  item: mean of the size
  through: [shape of the size, rate]
  question: An accident year has paid P = ${paid of 2024}, all in development year 0. Its row parameter μ has a gamma prior with the mean m = ${prior ultimates m_i of 2024} and the shape a = $a. The dispersion is φ = $phi. The Gibbs sampler has just drawn γ_0 = ${the youngest year's β}. Find the mean of the distribution from which it draws the year's size μ next.
  given: scale = 10

effective-sample:
  title: The effective sample size
  lesson: bayesian-odp/gibbs
  solution: gibbs
  item: effective sample size
  through: [sum of the autocorrelations]
  question: A Gibbs sampler gives $sweeps draws of a reserve. Their autocorrelation at lag k is r^k, with r = $r. Find the effective sample size.
  given: sweeps = pick(2000, 20000, 1000)
