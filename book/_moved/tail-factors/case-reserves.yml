reading-a-case-reserve: combining-paid-and-incurred-claims
two-roads-to-one-ultimate: the-paid-incurred-chain
the-gap-is-a-reading: the-adjusted-log-ratio-of-incurred-to-paid
