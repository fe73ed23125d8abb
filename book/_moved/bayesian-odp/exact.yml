the-error-without-simulation: the-odp-prediction-error-by-formula
why-it-holds: deriving-the-formula
