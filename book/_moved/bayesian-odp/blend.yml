blending-plan-and-payments: credibility-between-the-chain-ladder-and-bornhuetter-ferguson
the-weight: the-credibility-weight
where-it-comes-from: the-posterior-and-its-conditional-distributions
the-prior-s-level-does-not-count: only-the-ratios-between-the-prior-ultimates-matter
