claims-without-an-estimate: unreported-and-formula-reserved-claims
an-unknown-size: an-unknown-average-size
an-unknown-number: an-unknown-number-of-claims
