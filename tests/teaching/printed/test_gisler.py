from bayesreserve.teaching.printed import compare_printed
from bayesreserve.teaching.printed.exhibit import AGREES, DIFFERS


def test_the_remark_on_macks_bias_differs_and_that_on_bbmws_agrees():
    mack = compare_printed("gisler", "mack_bias")
    assert mack.verdict == DIFFERS and list(mack.departures.values()) == [True]
    assert compare_printed("gisler", "bias").verdict == AGREES
