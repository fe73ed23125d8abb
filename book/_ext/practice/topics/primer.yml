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
  given: triangle
  tolerance: 0.0006
  question: The table shows cumulative payments. Find the chain ladder's age-to-age factor f_0, from development year 0 to 1.
  steps: |
    The volume S_0 adds column 0, over the years that have reached column 1 | S = A0 + B0 + C0
    Add the same years in column 1 | T = A1 + B1 + C1
    The factor is their ratio | T / S
  slips: |
    That is the plain average of the link ratios. Weight them by volume. | (A1 / A0 + B1 / B0 + C1 / C0) / 3
    2024 has not reached development year 1, so leave it out of the volume. | T / (S + D0)
    That is the factor less 1. | T / S - 1

chain-ladder-reserve:
  title: The chain-ladder reserve
  lesson: primer/chain-ladder
  given: triangle
  question: The table shows cumulative payments. Nothing is paid after development year 3. Find the total chain-ladder reserve.
  steps: |
    The age-to-age factor f_0 | f0 = (A1 + B1 + C1) / (A0 + B0 + C0)
    The factor f_1 | f1 = (A2 + B2) / (A1 + B1)
    The factor f_2 | f2 = A3 / A2
    The reserve of 2022 is its ultimate less its payments | b = B2 * f2 - B2
    The reserve of 2023 | c = C1 * f1 * f2 - C1
    The reserve of 2024 | d = D0 * f0 * f1 * f2 - D0
    The total reserve | b + c + d
  slips: |
    That adds the ultimates. Take off what has been paid. | b + c + d + A3 + B2 + C1 + D0
    That adds the open years' ultimates. Take off what they have paid. | b + c + d + B2 + C1 + D0
    Those are next year's payments alone. Use all the factors still to come. | b + C1 * (f1 - 1) + D0 * (f0 - 1)
    That is the reserve of 2024 alone. | d

variance-parameter:
  title: Mack's variance parameter
  lesson: primer/mack-model
  given: triangle
  tolerance: 0.01
  question: The table shows cumulative payments. Estimate Mack's variance parameter s_0^2, for the period from development year 0 to 1.
  steps: |
    The age-to-age factor f_0 | f = (A1 + B1 + C1) / (A0 + B0 + C0)
    For 2021, the amount times its link ratio's squared distance from the factor | a = A0 * (A1 / A0 - f)^2
    The same for 2022 | b = B0 * (B1 / B0 - f)^2
    The same for 2023 | c = C0 * (C1 / C0 - f)^2
    Divide the sum by one less than the number of link ratios | (a + b + c) / (3 - 1)
  slips: |
    Divide by one less than the number of link ratios. | (a + b + c) / 3
    That is the sum of squares. Divide it by one less than the number of link ratios. | a + b + c
    Weight each square by the amount that its link ratio starts from. | (a / A0 + b / B0 + c / C0) / 2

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
  title: Mack's standard error
  lesson: primer/mack-formula
  given: &two-periods C = pick(400, 900, 10); f1 = pick(1.2, 1.5, 0.05); f2 = pick(1.05, 1.15, 0.01); s1 = pick(4, 9, 0.5); s2 = pick(1, 3, 0.5); S1 = pick(1400, 2200, 100); S2 = pick(800, 1200, 100)
  question: An accident year has paid $C, and has the two development periods in the table still to come. Find the standard error of its reserve (the root MSEP) by Mack's formula.
  table: &periods |
    Period j | Factor f_j | s_j^2 | Volume S_j
    1 | $f1 | $s1 | $S1
    2 | $f2 | $s2 | $S2
  steps: |
    The projected amount at the start of period 2 | C2 = C * f1
    The process variance adds s_j^2 G_j^2 × amount. The growth after period 1 is G_1 = f_2, and G_2 = 1 | p = s1 * f2^2 * C + s2 * C2
    The squared estimation error adds s_j^2 G_j^2 × amount^2 / S_j | e = s1 * f2^2 * C^2 / S1 + s2 * C2^2 / S2
    The standard error is the root of their sum | sqrt(p + e)
  slips: |
    That is the process error alone. Add the estimation error. | sqrt(p)
    That is the estimation error alone. Add the process variance. | sqrt(e)
    Errors do not add. Their squares do. | sqrt(p) + sqrt(e)
    An error in period 1 grows by the later factor. Multiply its terms by f_2^2. | sqrt(s1 * (C + C^2 / S1) + s2 * (C2 + C2^2 / S2))

mack-total:
  title: Mack's standard error of the total
  lesson: primer/mack-formula
  given: C = pick(400, 900, 10); B = pick(700, 1200, 10); f1 = pick(1.2, 1.5, 0.05); f2 = pick(1.05, 1.15, 0.01); s1 = pick(4, 9, 0.5); s2 = pick(1, 3, 0.5); S1 = pick(1400, 2200, 100); S2 = pick(800, 1200, 100)
  question: Two accident years are open. The younger has paid $C, and has both periods in the table still to come. The older has paid $B, and has only period 2 to come. Find Mack's standard error of the total reserve.
  table: *periods
  steps: |
    Only the younger year passes through period 1. The amount A_2 that passes through period 2 has both years | A = C * f1 + B
    Period 1 brings s_1^2 G_1^2 (A_1 + A_1^2 / S_1), where G_1 = f_2 | a = s1 * f2^2 * (C + C^2 / S1)
    Period 2 brings s_2^2 (A_2 + A_2^2 / S_2) | b = s2 * (A + A^2 / S2)
    The standard error is the root of their sum | sqrt(a + b)
  slips: |
    That treats the years as independent. They share the last factor, so add their amounts before you square. | sqrt(a + b - 2 * s2 * B * C * f1 / S2)
    That is the process error alone. Add the estimation error. | sqrt(s1 * f2^2 * C + s2 * A)
    Errors do not add. Their squares do. | sqrt(a) + sqrt(b)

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
  given: triangle
  question: The table shows cumulative payments, and nothing is paid after development year 3. You exclude the first link ratio of 2022, from development year 0 to 1. Find the reserve of 2024.
  steps: |
    The factor f_0, with 2022 left out of both sums | f0 = (A1 + C1) / (A0 + C0)
    The factor f_1 still uses 2022 | f1 = (A2 + B2) / (A1 + B1)
    The factor f_2 | f2 = A3 / A2
    The reserve is the ultimate less the payments | D0 * f0 * f1 * f2 - D0
  slips: |
    The link ratio is still in your first factor. | D0 * ((A1 + B1 + C1) / (A0 + B0 + C0) * f1 * f2 - 1)
    Only one link ratio is excluded. Keep 2022 in the second factor. | D0 * (f0 * A2 / A1 * f2 - 1)
    That is the ultimate. Take off what has been paid. | D0 * f0 * f1 * f2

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
  given: Pa = pick(900, 1100, 50); Pb = pick(1000, 1300, 50); Pc = pick(1200, 1500, 50); b = pick(0.7, 0.85, 0.05); c = pick(0.3, 0.5, 0.05); A = round(Pa * pick(0.6, 0.8, 0.02)); B = round(Pb * b * pick(0.6, 0.8, 0.02)); C = round(Pc * c * pick(0.6, 0.9, 0.02))
  question: Find the total Cape Cod reserve of these three accident years.
  table: |
    Year | Premium | Paid | Share paid β
    2022 | $Pa | $A | 1
    2023 | $Pb | $B | $b
    2024 | $Pc | $C | $c
  steps: |
    The used-up premium adds β × premium | used = Pa + b * Pb + c * Pc
    The Cape Cod loss ratio is the total paid over the used-up premium | q = (A + B + C) / used
    The premium that is not yet used up | left = (1 - b) * Pb + (1 - c) * Pc
    The reserve is the loss ratio times that premium | q * left
  slips: |
    Divide the payments by the used-up premium, and not by all of it. | (A + B + C) / (Pa + Pb + Pc) * left
    That is the loss ratio. Go on to the reserve. | q
    That is the total ultimate. Take only the share still to be paid. | q * (Pa + Pb + Pc)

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
