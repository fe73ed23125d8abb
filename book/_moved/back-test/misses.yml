where-the-misses-come-from: why-the-intervals-failed
line-by-line: results-by-line-of-business
