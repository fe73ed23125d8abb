capital-for-one-bad-year: solvency-capital-by-re-reserving
one-year-in-two-hundred: the-solvency-capital-requirement
two-short-cuts: the-normal-and-log-normal-approximations
