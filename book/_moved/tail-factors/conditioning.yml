one-lemma-three-weights: normal-conditioning-and-credibility-weights
learning-from-a-reading: conditioning-on-an-observation-with-error
three-uses: three-credibility-weights
