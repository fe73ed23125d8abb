how-far-apart-are-they: comparing-the-three-formulas-on-real-triangles
look-at-the-relative-variances: the-gaps-depend-on-the-relative-variances
turn-up-the-noise: the-gaps-as-the-volatility-rises
