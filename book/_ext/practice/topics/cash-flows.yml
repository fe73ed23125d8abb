claim-for-life:
  title: The variance of a claim for life
  lesson: cash-flows/lifetimes
  solution: claimants
  item: variance of one claim
  through: [survival probabilities p_t, variances v_t, sum of the covariances]
  question: A claimant is paid b = $b at the end of each of three years, if alive then. The mortality rates of the three years are $q. Ignore interest. Find the variance of the total paid.

escalation:
  title: Escalation, interest and survival
  lesson: cash-flows/book
  given: b = pick(200, 900, 50); e = pick(0.05, 0.08, 0.01); r = pick(0.01, 0.03, 0.01); q1 = pick(0.1, 0.2, 0.05); q2 = pick(0.2, 0.3, 0.05)
  tolerance: 0.002
  question: A claimant's care costs $b a year in today's money. It is paid at the end of each of two years, if the claimant is alive. The mortality rates are $q1 and $q2. Escalation is $e% a year, and interest is $r%. Find the expected present value.
  steps: |
    Each year multiplies the value by escalation over interest | k = (1 + e) / (1 + r)
    The first payment's present value, times its survival probability | x = b * k * (1 - q1)
    The same for the second payment | y = b * k^2 * (1 - q1) * (1 - q2)
    Add the two | x + y
  slips: |
    To be paid in year 2, the claimant must survive year 1 too. | x + y / (1 - q1)
    The second payment has two years of escalation and interest. | x + y / k
    Discount the payments. | x * (1 + r) + y * (1 + r)^2

convolution:
  title: Adding two claims by convolution
  lesson: cash-flows/book
  given: a0 = pick(0.1, 0.3, 0.05); a1 = pick(0.2, 0.4, 0.05); a2 = 1 - a0 - a1; b0 = pick(0.05, 0.2, 0.05); b1 = pick(0.15, 0.35, 0.05); b2 = 1 - b0 - b1
  question: Two independent claims have the distributions in the table. Find the probability that their total is exactly 200.
  table: &claims |
    Amount | First claim | Second claim
    0 | $a0 | $b0
    100 | $a1 | $b1
    200 | $a2 | $b2
  steps: |
    The first costs 0 and the second 200. Independent probabilities multiply | x = a0 * b2
    Each costs 100 | y = a1 * b1
    The first costs 200 and the second 0 | z = a2 * b0
    Add the three ways | x + y + z
  slips: |
    One claim can also cost 200, and the other nothing. | y
    Each claim can also cost 100. | x + z
    That is the probability that both cost 200, a total of 400. | a2 * b2

common-factors:
  title: Process and parameter risk
  lesson: cash-flows/factors
  solution: claimants
  item: standard error of the book
  through: [variance of the cost factor, process variance, parameter variance]
  question: A book has N = $N claimants with independent lifetimes. At known costs, each claim has the mean ${mean of one claim} and the variance ${variance of one claim}. One log-normal cost factor multiplies all the payments. Its mean is 1, and its logarithm has the variance v = $v. Find the standard deviation of the total.

diversification:
  title: How much risk diversifies
  lesson: cash-flows/diversification
  given: N = pick(20, 60, 10); c = pick(0.6, 1.2, 0.1); p = pick(0.06, 0.12, 0.01); M = N * pick(2, 5)
  question: One claimant's process risk has the coefficient of variation cv_1 = $c. Parameter risk has the coefficient of variation $p. A book grows from $N to $M such claimants. Find the new coefficient of variation of its total.
  steps: |
    The diversifiable part of the squared coefficient is cv_1^2 over the number of claimants | a = c^2 / M
    The non-diversifiable part does not depend on that number | b = p^2
    The coefficient of variation is the root of their sum | sqrt(a + b)
  slips: |
    Parameter risk does not diversify. Do not divide it by the number of claimants. | sqrt(a + b / M)
    Coefficients of variation do not add. Their squares do. | sqrt(a) + p
    That is for the old number of claimants. | sqrt(c^2 / N + b)

ruin:
  title: Ruin when the costs are biased
  lesson: cash-flows/ruin
  given: a0 = pick(0.2, 0.4, 0.05); a1 = pick(0.2, 0.4, 0.05); a2 = 1 - a0 - a1; b0 = pick(0.3, 0.5, 0.05); b1 = pick(0.15, 0.35, 0.05); b2 = 1 - b0 - b1; F = pick(310, 330, 5); u = pick(0.15, 0.3, 0.05)
  question: An insurer has a fund of $F for two independent claims, whose estimated present values are in the table. In truth, every cost is $u% higher than was estimated. Find the probability of ruin.
  table: *claims
  steps: |
    Ruin occurs if the total, at the estimated costs, is more than | limit = F / (1 + u)
    So a total of 300 causes ruin. It can arise in two ways | x = a1 * b2 + a2 * b1
    A total of 400 causes ruin too | y = a2 * b2
    The probability of ruin | x + y
  slips: |
    That ignores the bias. With the higher costs, a total of 300 exceeds the fund too. | y
    A total of 400 causes ruin too. | x
    That is the probability that the fund is enough. | 1 - x - y
