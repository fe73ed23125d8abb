will-the-money-last: the-probability-of-ruin
the-total-against-the-fund: the-insurer-s-probability-of-ruin
