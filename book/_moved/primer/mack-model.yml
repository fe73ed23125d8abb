the-factors-are-right-on-average: the-factors-are-unbiased
