import pytest

import bayesreserve as br
from bayesreserve.io.datasets import DATA


@pytest.mark.parametrize("name", br.datasets())
def test_every_data_set_loads_and_is_credited(name):
    assert br.load(name).shape[0] > 0
    assert f"{name}.csv" in (DATA / "SOURCES.md").read_text(encoding="utf-8")


def test_the_two_printings_of_one_portfolio_differ_by_a_misprint_at_most():
    increments = br.load("wuthrich_merz_incremental").incremental
    gap = (increments - br.load("wuthrich_merz_cumulative").incremental).abs()
    assert (gap > 1).sum(axis=None) == 1  # 1 is rounding
    assert gap.loc[3, 1] == 10


def test_prior_ultimates_carry_the_labels_of_their_triangle():
    prior = br.load("wuthrich_merz_prior_ultimates")
    assert prior.index.equals(br.load("wuthrich_merz_incremental").origins)


def test_an_unknown_name_gets_a_suggestion():
    with pytest.raises(ValueError, match="Did you mean 'taylor_ashe'"):
        br.load("taylor-ashe")
