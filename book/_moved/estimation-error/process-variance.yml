the-process-variance-changes-too: the-bayesian-process-variance
