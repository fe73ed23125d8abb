turn-the-dial: coverage-against-the-prior-s-upper-bound
why-does-it-do-better: why-full-bayes-does-better
