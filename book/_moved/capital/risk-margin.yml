rent-on-the-capital: the-cost-of-capital-method
