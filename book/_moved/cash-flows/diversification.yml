risk-that-does-not-average-out: diversifiable-and-non-diversifiable-risk
