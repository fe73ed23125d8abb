a-second-opinion-from-case-reserves: combining-paid-and-incurred-claims
the-same-model-again: a-second-estimate-of-each-payment
by-hand: the-combined-reserve-by-hand
what-it-does-to-the-back-test: the-back-test-with-incurred-claims
