the-price-the-failures-and-the-choice: limits-warnings-and-the-choice-of-method
what-the-honesty-costs: the-standard-error-against-mack-s
where-it-still-fails: where-the-model-still-fails
one-date-is-still-one-experiment: all-the-tests-share-one-decade
which-method-now: choosing-a-method
