leaving-out-a-link-ratio: excluding-a-link-ratio
picking-flatters-the-error: excluding-outliers-understates-the-error
only-the-latest-years: using-only-the-latest-years
