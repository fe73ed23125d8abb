each-reading-covers-a-run-of-steps: adding-a-second-year
all-the-readings-at-once: the-posterior-from-all-the-years
a-negative-payment: why-a-predicted-payment-can-be-negative
