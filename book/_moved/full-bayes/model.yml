the-factor-for-a-known: the-credibility-factor-for-a-known
