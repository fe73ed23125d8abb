three-things-we-do-not-know: parameter-risk-costs-the-economy-and-mortality
the-result: the-moments-of-the-cash-flow
ann-and-ben: ann-and-ben-by-hand-and-in-code
why-the-theorem-holds: proof-of-the-theorem
