measuring-the-economy-and-costs: estimating-the-economic-and-cost-variances
