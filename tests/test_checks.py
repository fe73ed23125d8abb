import numpy as np
import pandas as pd
import pytest

from bayesreserve._checks import per_label

YEARS = pd.Index([2001, 2002])


@pytest.mark.parametrize(
    "values", [[1, 2], {2002: 2, 2001: 1}, pd.Series([2, 1], [2002, 2001]), pd.Series([1, 2])]
)
def test_values_are_matched_by_label_or_else_by_place(values):
    assert per_label(values, YEARS, "m").tolist() == [1, 2]


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({2001: 1, 2003: 2}, "no value for origin 2002"),
        ([1, 2, 3], r"one for each origin \(2\)"),
        ([1, np.nan], "origin 2002 must be a finite number"),
        ([0, 1], "origin 2001 must be above 0"),
        (["1", "2"], "must hold numbers"),
        (True, "must hold numbers"),
    ],
)
def test_values_that_do_not_fit_are_refused(values, message):
    with pytest.raises(ValueError, match=message):
        per_label(values, YEARS, "m", above=0)
