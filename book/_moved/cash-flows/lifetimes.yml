two-claimants: the-mean-and-variance-of-a-claim-for-life
who-is-still-alive: survival-probabilities
ann-and-ben-together: several-claimants
