import numpy as np
import pytest

import bayesreserve as br
from bayesreserve.teaching.widgets.primer import credibility_widget, leverage_widget

TRIANGLE = br.load("taylor_ashe")
FIT = br.chain_ladder(TRIANGLE)


def test_a_claim_in_the_youngest_origin_is_multiplied_by_every_factor():
    shown = leverage_widget(TRIANGLE).at().readouts["Change per unit of the claim"]
    assert float(shown) == pytest.approx(FIT.factors.prod() - 1, abs=0.005)


def test_a_claim_in_the_first_cell_lowers_the_reserve():
    assert leverage_widget(TRIANGLE).at(cell=(0, 0)).readouts["Change"].startswith("−")


def test_a_volatile_first_factor_gets_no_prior_mean_below_one():
    assert min(credibility_widget(br.load("raa")).controls[1].values) == 1


def test_the_posterior_is_prior_times_likelihood():
    shown = credibility_widget(TRIANGLE).at(origins=3, mean=3.0, spread=0.4).readouts
    f = np.linspace(0, 7, 7001)
    now, later = TRIANGLE.values[:3, :2].T[:, :, None]
    misfit = ((later - f * now) ** 2 / (FIT.variances[0] * now)).sum(axis=0)
    weight = np.exp(-(misfit + ((f - 3) / 0.4) ** 2) / 2)
    mean = np.average(f, weights=weight)
    sd = np.average((f - mean) ** 2, weights=weight) ** 0.5
    assert float(shown["Posterior mean"]) == pytest.approx(mean, abs=5e-4)
    assert float(shown["Posterior standard deviation"]) == pytest.approx(sd, abs=5e-4)
