add-along-the-diagonals: cash-flows-by-calendar-year
a-rate-for-each-term: spot-rates-and-the-yield-curve
