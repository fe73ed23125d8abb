payments-in-lumps: development-rates-and-dispersion
a-rate-times-a-base: the-mean-and-variance-of-a-payment
by-hand: estimating-the-rates-and-the-dispersion
steps-that-have-seen-little: a-prior-for-periods-with-few-payments
the-starting-point: the-back-test-without-any-ingredient
