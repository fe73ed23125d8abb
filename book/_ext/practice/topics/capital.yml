cash-flow:
  title: Next year's cash flow
  lesson: capital/discounting
  given: triangle
  question: The table shows cumulative payments at the end of 2024. By the chain ladder, what is the cash flow B_1, the expected payments of 2025?
  steps: |
    2024 develops by the factor f_0, so it pays its amount times f_0 − 1 | d = D0 * ((A1 + B1 + C1) / (A0 + B0 + C0) - 1)
    2023 develops by the factor f_1 | c = C1 * ((A2 + B2) / (A1 + B1) - 1)
    2022 develops by the factor f_2 | b = B2 * (A3 / A2 - 1)
    Add along the next diagonal | b + c + d
  slips: |
    Those are cumulative amounts. Take off what has been paid. | b + c + d + B2 + C1 + D0
    That is accident year 2024 alone. The older years pay in 2025 too. | d

best-estimate:
  title: The discounted best estimate
  lesson: capital/discounting
  given: a = pick(2000, 4000, 100); b = pick(900, 1800, 100); c = pick(200, 800, 100); r = pick(0.02, 0.06, 0.005)
  tolerance: 0.002
  question: The expected payments of the next three years are $a, $b and $c. Each is paid at the middle of its year. Interest is $r% a year. Find the best estimate.
  steps: |
    The first cash flow is discounted for half a year | x = a / (1 + r)^0.5
    The second for a year and a half | y = b / (1 + r)^1.5
    The third for two and a half years | z = c / (1 + r)^2.5
    The best estimate is their sum | x + y + z
  slips: |
    That is not discounted. | a + b + c
    The payments fall at the middle of each year, and not at its end. | (x + y + z) / sqrt(1 + r)
    The payments fall at the middle of each year, and not at its start. | (x + y + z) * sqrt(1 + r)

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
  given: K = pick(500, 1500, 50); a = pick(4000, 6000, 100); b = pick(1800, 2800, 100); c = pick(400, 1000, 100); r = pick(0.02, 0.05, 0.01)
  question: Today's solvency capital requirement is $K, and it runs off in proportion to the best estimate. That is $a today, $b in one year, $c in two years, and then zero. The cost of capital is 6%, with no taper, and interest is $r% a year. Find the risk margin.
  steps: |
    The capital in one year, SCR_1 | K1 = K * b / a
    The capital in two years, SCR_2 | K2 = K * c / a
    Discount each from the end of the year in which it is held | V = K / (1 + r) + K1 / (1 + r)^2 + K2 / (1 + r)^3
    The risk margin is the cost of capital times that sum | 0.06 * V
  slips: |
    That is one year's cost. Capital is held until the last claim is paid. | 0.06 * K / (1 + r)
    Discount each year's cost. | 0.06 * (K + K1 + K2)
    A year's cost is paid at its end, and not at its start. | 0.06 * V * (1 + r)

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
