how-much-do-the-priors-matter: sensitivity-to-the-priors
