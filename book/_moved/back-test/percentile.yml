one-prediction-and-its-outcome: the-percentile-of-an-outcome
cut-the-square: the-hold-out-sample
place-the-outcome-in-the-prediction: computing-the-percentile
real-squares: the-cas-data
