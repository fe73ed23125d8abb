bornhuetter-ferguson-three-ways: bornhuetter-ferguson-three-patterns-and-the-prediction-error
