noisy-and-biased-case-reserves: random-error-and-bias-in-case-reserves
noise-and-the-length-of-the-tail: random-error-and-the-length-of-the-tail
an-uncertain-drift: an-uncertain-release-of-case-reserves
