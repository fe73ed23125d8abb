living-through-next-year: checking-the-formula-by-simulation
