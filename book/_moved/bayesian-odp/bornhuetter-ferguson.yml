bornhuetter-ferguson: the-bornhuetter-ferguson-method
