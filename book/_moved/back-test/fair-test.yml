is-the-test-fair: checking-that-the-back-test-is-fair
keep-the-future-out: checking-for-data-leakage
one-formula-fails-on-its-own-data: bornhuetter-ferguson-s-error-on-its-own-data
