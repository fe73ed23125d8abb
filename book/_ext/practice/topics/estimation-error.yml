bbmw:
  title: BBMW's estimation error
  lesson: estimation-error/two-formulas
  given: &thin C = pick(40, 120, 5); f1 = pick(1.8, 2.4, 0.1); f2 = pick(1.2, 1.5, 0.1); s1 = pick(60, 90, 5); s2 = pick(15, 25); S1 = pick(80, 120, 10); S2 = pick(60, 90, 10)
  tolerance: 0.003
  question: In a very volatile triangle, an accident year has paid $C, and has the two development periods in the table still to come. Find its estimation error (the root, not the square) by BBMW's formula.
  table: &periods |
    Period j | Factor f_j | s_j^2 | Volume S_j
    1 | $f1 | $s1 | $S1
    2 | $f2 | $s2 | $S2
  steps: |
    The predicted ultimate | U = C * f1 * f2
    The relative variance u_1 = s_1^2 / (S_1 f_1^2) | u1 = s1 / (S1 * f1^2)
    The relative variance u_2 | u2 = s2 / (S2 * f2^2)
    BBMW compound the relative variances | u = (1 + u1) * (1 + u2) - 1
    The estimation error is the ultimate times the root | U * sqrt(u)
  slips: |
    That is Mack's formula, which adds the relative variances. BBMW compound them. | U * sqrt(u1 + u2)
    Subtract 1 from the product. | U * sqrt(u + 1)
    Multiply by the predicted ultimate, and not by the latest amount. | C * sqrt(u)

normal-posterior:
  title: The estimation error in the normal model
  lesson: estimation-error/normal-model
  given: C = pick(200, 900, 20); f1 = pick(1.6, 2.2, 0.1); f2 = pick(1.1, 1.4, 0.1); v1 = pick(0.4, 0.8, 0.05); v2 = pick(0.2, 0.35, 0.05)
  tolerance: 0.003
  question: An accident year has paid $C, and has two development periods to come. Their factors have independent normal posteriors, with the means $f1 and $f2, and the variances $v1 and $v2. Find the estimation error, which is the posterior standard deviation of the expected ultimate.
  steps: |
    The second moment of the first factor is its squared mean plus its variance | a = f1^2 + v1
    The second moment of the second factor | b = f2^2 + v2
    The product's variance is its second moment less its squared mean | V = a * b - (f1 * f2)^2
    The estimation error is the latest amount times the root | C * sqrt(V)
  slips: |
    That is Mack's approximation. It drops the product of the two variances. | C * sqrt(V - v1 * v2)
    The variances of a product's factors do not simply add. Use the second moments. | C * sqrt(v1 + v2)
    Take off the square of the product's mean. | C * sqrt(a * b)

gamma-error:
  title: The estimation error in the gamma model
  lesson: estimation-error/gamma-model
  given: *thin
  tolerance: 0.003
  question: In a very volatile triangle, an accident year has paid $C, and has the two development periods in the table still to come. Find its estimation error (the root, not the square) in Gisler's gamma model.
  table: *periods
  steps: |
    The predicted ultimate | U = C * f1 * f2
    The relative variance u_1 = s_1^2 / (S_1 f_1^2) | u1 = s1 / (S1 * f1^2)
    The relative variance u_2 | u2 = s2 / (S2 * f2^2)
    Multiply the terms 1 / (1 − u_j), and subtract 1 | u = 1 / ((1 - u1) * (1 - u2)) - 1
    The estimation error is the ultimate times the root | U * sqrt(u)
  slips: |
    That is Mack's formula. The gamma model multiplies the terms 1 / (1 − u_j). | U * sqrt(u1 + u2)
    That is BBMW's formula. The gamma model has 1 / (1 − u_j) in place of 1 + u_j. | U * sqrt(u1 + u2 + u1 * u2)
    Subtract 1 from the product. | U * sqrt(u + 1)
