beyond-the-triangle-tails-and-premiums: tail-factors-cape-cod-and-benktander
a-tail-is-one-more-step: the-tail-factor-in-mack-s-formula
a-tail-from-a-curve: fitting-a-tail-with-a-curve
