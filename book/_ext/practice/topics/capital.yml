cash-flow:
  title: Next year's cash flow
  lesson: capital/discounting
  solution: capital
  item: next year's payments
  through: [age-to-age factors f_j]
  question: The table shows cumulative payments at the end of 2024. By the chain ladder, what is the cash flow B_1, the expected payments of 2025?
  triangle: true

best-estimate:
  title: The discounted best estimate
  lesson: capital/discounting
  solution: capital
  item: discounted reserve
  through: [discount factors v_t]
  question: The table shows the expected payments of the next three years. Each is paid at the middle of its year. Interest is $rate% a year. Find the best estimate, which is the discounted reserve.
  columns: [{Cash flow B_t: cash flows B_t}]
  tolerance: 0.002

re-reserving:
  title: One draw of re-reserving
  lesson: capital/re-reserving
  given: A0 = pick(300, 500, 20); A1 = round(A0 * pick(1.5, 1.8, 0.05)); A2 = round(A1 * pick(1.1, 1.2, 0.02)); B0 = pick(300, 500, 20); B1 = round(B0 * pick(1.5, 1.8, 0.05)); C0 = pick(400, 600, 20); y = pick(1.9, 2.2, 0.05); z = pick(1.24, 1.34, 0.02)
  tolerance: 0.01
  question: The table shows cumulative payments, and nothing is paid after development year 2. One simulation of next year draws the link ratio $z for 2023, and $y for 2024. Run the chain ladder again, and find the loss in this draw, which is −CDR.
  table: |
    Development year | 0 | 1 | 2
    2022 | $A0 | $A1 | $A2
    2023 | $B0 | $B1 |
    2024 | $C0 | |
  steps: |
    Today's factor f_0 | f0 = (A1 + B1) / (A0 + B0)
    Today's factor f_1 | f1 = A2 / A1
    Today's predicted ultimates of the two open years add up to | old = B1 * f1 + C0 * f0 * f1
    Next year's f_1 includes the new link ratio of 2023 | g = (A2 + B1 * z) / (A1 + B1)
    Next year's predicted ultimates add up to | new = B1 * z + C0 * y * g
    The loss is the rise in the prediction | new - old
  slips: |
    Revise the last factor too, before you project 2024. | B1 * z + C0 * y * f1 - old
    That is the CDR, which is a profit. The loss has the opposite sign. | old - new
    2024 gets the revised factor, and not the new link ratio alone. | B1 * z + C0 * y * z - old

capital-requirement:
  title: The solvency capital requirement
  lesson: capital/re-reserving
  given: R = pick(2000, 6000, 100); e = round(R * pick(0.1, 0.22, 0.01), -1)
  question: A reserve of $R has the one-year error $e. Find the solvency capital requirement by the log-normal approximation. The standard normal's 99.5% quantile is 2.5758.
  steps: |
    The variance of the logarithm | v = log(1 + e^2 / R^2)
    The 99.5% quantile of next year's payments plus next year's reserve | Q = R * exp(2.5758 * sqrt(v) - v / 2)
    The capital is that quantile, less the mean | Q - R
  slips: |
    That is the normal approximation. The log-normal has a heavier right tail. | 2.5758 * e
    That is the quantile. The reserve already covers the mean, so take it off. | Q
    Subtract half the variance in the exponent. | Q * exp(v / 2) - R

risk-margin:
  title: The cost-of-capital risk margin
  lesson: capital/risk-margin
  solution: capital
  item: risk margin
  through: [shares d_t]
  question: Today's solvency capital requirement is $capital. It runs off in proportion to the best estimate, which is zero after three years. The cost of capital is 6%, with no taper, and interest is $rate% a year. Find the risk margin.
  columns: [{Best estimate at its start: best estimates E_t}]

capital-and-prior:
  title: The capital under a prior
  lesson: capital/prior
  given: a = pick(4000, 9000, 500); b = pick(600, 2000, 100); k = pick(4, 10)
  question: With every volatility fixed at its estimate, the last development period adds $b to the one-year MSEP, and all the others together add $a. The last period has one link ratio. Give its σ a uniform prior up to k = $k times the estimate, and leave the rest as it is. Find the capital by the normal approximation, with the quantile 2.5758.
  steps: |
    One link ratio says nothing about σ, so the posterior is the prior. It multiplies the mean of σ^2 by k^2 / 3 | m = k^2 / 3
    The new one-year MSEP | V = a + m * b
    The capital is the quantile times the root | 2.5758 * sqrt(V)
  slips: |
    That keeps σ at its estimate. Average σ^2 over the prior. | 2.5758 * sqrt(a + b)
    That squares the mean of σ. The mean of its square has k^2 / 3, and not k^2 / 4. | 2.5758 * sqrt(a + k^2 / 4 * b)
    Only the last period's part is multiplied. | 2.5758 * sqrt(m * (a + b))
