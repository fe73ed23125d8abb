what-a-triangle-knows-about: the-posterior-of-the-volatility
