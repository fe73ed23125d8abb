how-much-comes-from-the-prior: how-the-capital-depends-on-the-prior
