only-the-totals-matter: the-likelihood-depends-only-on-the-totals
the-dispersion: estimating-the-dispersion
