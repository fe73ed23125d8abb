making-sense-of-it: simplifying-by-stirling-s-formula
almost-a-normal-sample: comparison-with-a-normal-sample
is-it-a-distribution: the-posterior-is-proper
