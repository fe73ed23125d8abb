two-formulas-for-one-error: mack-s-and-bbmw-s-formulas-for-the-estimation-error
an-error-that-nobody-can-compute: the-estimation-error
add-or-compound: the-two-formulas
