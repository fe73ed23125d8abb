the-years-add-up: the-yearly-variances-add-up
