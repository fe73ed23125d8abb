two-ways-to-be-wrong: process-error-and-estimation-error
