from-factors-to-the-reserve: the-predictive-distribution-of-the-outstanding-claims
