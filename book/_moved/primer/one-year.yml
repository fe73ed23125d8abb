one-more-diagonal: the-claims-development-result
