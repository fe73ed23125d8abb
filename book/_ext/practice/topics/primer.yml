calendar-year:
  title: A calendar year's payments
  lesson: primer/triangle
  given: triangle
  question: The table shows cumulative payments at the end of 2024. How much was paid during the calendar year 2024?
  steps: |
    The latest incremental payment of accident year 2021 | a = A3 - A2
    The same for 2022 | b = B2 - B1
    The same for 2023 | c = C1 - C0
    Add along the latest diagonal, with the first payment of 2024 | a + b + c + D0
  slips: |
    That is all that has ever been paid. Turn the cumulative amounts into increments first. | A3 + B2 + C1 + D0
    The accidents of 2024 had payments in 2024 too. | a + b + c
    That is accident year 2024 alone. A calendar year is a diagonal. | D0

ibnr:
  title: Case reserves and IBNR
  lesson: primer/triangle
  given: P = pick(1200, 2400, 10); K = pick(400, 900, 10); U = P + K + pick(150, 700, 10)
  question: An accident year has paid $P, and its case reserves are $K. Its predicted ultimate is $U. Find its IBNR, in the broad sense of all that is not yet in the incurred claims.
  steps: |
    The incurred claims are the payments plus the case reserves | H = P + K
    IBNR is the ultimate less the incurred claims | U - H
  slips: |
    That is the whole reserve. Take off the case reserves too. | U - P
    Take off the payments too. | U - K
    Those are the incurred claims. Take them from the ultimate. | H

factor:
  title: An age-to-age factor
  lesson: primer/chain-ladder
  solution: reserves
  item: first factor
  question: The table shows cumulative payments. Find the chain ladder's age-to-age factor f_0, from development year 0 to 1.
  triangle: true
  tolerance: 0.0006

chain-ladder-reserve:
  title: The chain-ladder reserve
  lesson: primer/chain-ladder
  solution: reserves
  item: total reserve
  through: [age-to-age factors f_j, factors to ultimate, ultimates]
  question: The table shows cumulative payments. Nothing is paid after development year 3. Find the total chain-ladder reserve.
  triangle: true

variance-parameter:
  title: Mack's variance parameter
  lesson: primer/mack-model
  solution: reserves, mack
  item: variance parameter s_0²
  through: [first factor, weighted squares]
  question: The table shows cumulative payments. Estimate Mack's variance parameter s_0^2, for the period from development year 0 to 1.
  triangle: true
  tolerance: 0.01

last-factor:
  title: Mack's rule, and a factor's standard error
  lesson: primer/mack-model
  given: a = pick(12, 30, 0.5); b = pick(2, 8, 0.2); S = pick(600, 1500, 10)
  question: A triangle has three development periods. The first two have the variance parameters s_0^2 = $a and s_1^2 = $b. The last has one link ratio, and the volume S_2 = $S. Use Mack's rule to find the standard error of the last factor.
  steps: |
    Mack's rule takes the least of s_1^4 / s_0^2, s_0^2 and s_1^2 | s2 = min(b^2 / a, a, b)
    The factor's variance is s_2^2 / S_2 | v = s2 / S
    Its standard error is the root | sqrt(v)
  slips: |
    That keeps s_1^2. Mack's rule lets the variances go on falling. | sqrt(b / S)
    That is s_2^2. Divide it by the volume, and take the root. | s2
    The root covers the volume too. | sqrt(s2) / S

mack-error:
  title: Mack's estimation error
  lesson: primer/mack-formula
  solution: mack
  item: estimation error
  through: [amounts A_j, growth G_j, squared estimation errors T_j]
  question: Three accident years are open. Each has paid the latest amount L_j, and passes through period j next year. Find Mack's estimation error of the total reserve (the root, not the square).
  columns: [{Factor f_j: age-to-age factors f_j, s_j^2: variance parameters s_j², Volume S_j: volumes S_j, Latest L_j: latest amounts L_j}]

mack-total:
  title: Mack's standard error of the total
  lesson: primer/mack-formula
  solution: mack
  item: root MSEP
  through: [amounts A_j, growth G_j, process variances P_j, process error]
  question: Three accident years are open. Each has paid the latest amount L_j, and passes through period j next year. The estimation error of the total reserve is ${estimation error}. Find its standard error (the root MSEP) by Mack's formula.
  columns: [{Factor f_j: age-to-age factors f_j, s_j^2: variance parameters s_j², Volume S_j: volumes S_j, Latest L_j: latest amounts L_j}]

development-result:
  title: The claims development result
  lesson: primer/one-year
  given: S = pick(800, 1200, 100); f = pick(1.1, 1.3, 0.05); L = pick(400, 700, 50); N = round(L * (f + pick(-1, 1, 2) * pick(0.08, 0.16, 0.02))); C = pick(200, 400, 20); g = pick(1.5, 2, 0.1); M = round(C * g)
  tolerance: 0.01
  question: The last development period has the factor $f, from a volume of $S. An accident year that has paid $L passes through it next year, and reaches $N. The one younger year reaches $M, exactly as forecast, and then has only the last period to come. Find the total claims development result (CDR), with its sign.
  steps: |
    The revised factor has the new link ratio in both of its sums | new = (S * f + N) / (S + L)
    The older year's CDR is today's predicted ultimate less next year's | a = L * f - N
    The younger year's CDR comes from the revised factor | b = M * (f - new)
    The total CDR. A negative result is a loss | a + b
  slips: |
    That is the older year alone. The younger year gets a revised factor too. | a
    The CDR is today's prediction less next year's, so a rise in cost is negative. | -a - b
    The younger year gets the revised factor, and not the new link ratio alone. | a + M * (f - N / L)

credibility:
  title: A factor's posterior mean
  lesson: primer/bayes
  given: f = pick(1.6, 1.9, 0.02); f0 = pick(1.3, 1.5, 0.05); S = pick(400, 1200, 50); s2 = pick(4, 12); sd = pick(0.05, 0.15, 0.05)
  tolerance: 0.001
  question: A factor is estimated at $f, from the volume S = $S and with the variance parameter s^2 = $s2. Its prior is normal, with mean $f0 and standard deviation $sd. The link ratios are normal. Find the factor's posterior mean.
  steps: |
    The prior's variance | v0 = sd^2
    The credibility weight of the data is z = S / (S + s^2 / prior variance) | z = S / (S + s2 / v0)
    The posterior mean gives z to the estimate, and the rest to the prior mean | z * f + (1 - z) * f0
  slips: |
    The weight z goes to the estimate, and not to the prior. | z * f0 + (1 - z) * f
    Square the prior's standard deviation to get its variance. | f0 + (f - f0) * S / (S + s2 / sd)
    That is the credibility weight. Use it to average the two factors. | z

exclude:
  title: Excluding a link ratio
  lesson: primer/judgment
  solution: selections
  item: selected factor
  question: The table shows cumulative payments. You exclude the first link ratio of $year, from development year 0 to 1. Find the age-to-age factor f_0 without it.
  triangle: true
  tolerance: 0.001

selected-factor:
  title: Selecting a factor
  lesson: primer/judgment
  given: triangle
  question: The table shows cumulative payments, and nothing is paid after development year 3. You replace the last age-to-age factor by a selected factor of 1.25. By how much does the total reserve rise?
  steps: |
    The factor f_0 | f0 = (A1 + B1 + C1) / (A0 + B0 + C0)
    The factor f_1 | f1 = (A2 + B2) / (A1 + B1)
    Three years still need the last factor. Their amounts at development year 2 add up to | T = B2 + C1 * f1 + D0 * f0 * f1
    Multiply by the change in the factor | T * (1.25 - A3 / A2)
  slips: |
    The younger years need the last factor too. | B2 * (1.25 - A3 / A2)
    2021 has completed that period, so it does not change. | (T + A2) * (1.25 - A3 / A2)
    Project each year to development year 2 first. | (B2 + C1 + D0) * (1.25 - A3 / A2)

tail-error:
  title: Mack's standard error with a tail
  lesson: primer/beyond
  given: A = pick(3000, 6000, 100); e = pick(120, 240, 10); f = pick(1.04, 1.12, 0.01); se = pick(0.02, 0.04, 0.005); s2 = pick(1, 3, 0.5)
  question: Without a tail, the predicted ultimates add up to $A, and the reserve has the standard error $e. You select a tail factor of $f, with the standard error $se and the variance parameter s_J^2 = $s2. Find the new standard error of the reserve.
  steps: |
    The old MSEP grows by the square of the tail factor | a = f^2 * e^2
    The tail's process variance is s_J^2 A_J | b = s2 * A
    The tail's squared estimation error is v_J A_J^2 | c = se^2 * A^2
    The standard error is the root of their sum | sqrt(a + b + c)
  slips: |
    The tail factor multiplies the old error too. | sqrt(e^2 + b + c)
    The tail is uncertain itself. Add its two variances. | f * e
    Add the tail's process variance. | sqrt(a + c)

cape-cod:
  title: The Cape Cod reserve
  lesson: primer/beyond
  solution: cape_cod
  item: Cape Cod reserve
  through: [used-up premium, Cape Cod loss ratio, premium not yet used up]
  question: The planned loss ratio was ${loss ratio}%. Find the total Cape Cod reserve of these four accident years.
  columns: [{Premium: premium, Paid: paid, Share paid β: proportions paid β}]

benktander:
  title: Benktander's reserve
  lesson: primer/beyond
  given: m = pick(1000, 3000, 100); b = pick(0.25, 0.7, 0.05); P = round(m * b * pick(1.2, 1.4, 0.02))
  question: An accident year has paid $P. By the development pattern it has paid the share β = $b of its ultimate. Its prior ultimate is $m. Find its reserve by Benktander's method.
  steps: |
    The chain-ladder reserve | cl = (1 - b) * P / b
    The Bornhuetter-Ferguson reserve | bf = (1 - b) * m
    The chain ladder's weight is the share paid | b * cl + (1 - b) * bf
  slips: |
    The share paid is the weight of the chain ladder, and not of Bornhuetter-Ferguson. | b * bf + (1 - b) * cl
    That is the Bornhuetter-Ferguson reserve. Blend it with the chain ladder's. | bf
    That is the chain-ladder reserve. Blend it with Bornhuetter-Ferguson's. | cl
