the-oldest-year-reads-the-tail: the-tail-factor-from-the-oldest-year
beside-a-fitted-tail: comparison-with-a-fitted-curve
