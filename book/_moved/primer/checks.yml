checking-the-model: checking-mack-s-model
a-test-for-correlation-between-steps: a-test-for-correlation-between-development-periods
