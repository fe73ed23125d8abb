when-not-to-trust-it: limits-of-the-odp-model-and-a-summary
