from-link-ratios-to-factors: link-ratios-and-age-to-age-factors
climbing-the-ladder: completing-the-triangle
one-large-claim: the-effect-of-one-large-claim
