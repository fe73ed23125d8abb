a-book-of-claimants: valuing-a-book-of-claims-for-life
the-whole-distribution: the-distribution-of-the-total-convolution
