import numpy as np
import pytest

import bayesreserve as br
from bayesreserve.teaching.averaging import over_factors, over_triangles, rival_formulas

FIT = br.chain_ladder(br.load("taylor_ashe"))


def test_the_formulas_are_the_librarys_for_the_youngest_origin():
    f, v = FIT.factors.to_numpy(), (FIT.variances / FIT.volumes).to_numpy()
    unbiased, *rivals = FIT.latest.iloc[-1] * np.sqrt(rival_formulas(f, v))
    fits = [br.chain_ladder(FIT.triangle, estimation_error=name) for name in ("mack", "bbmw")]
    assert rivals == pytest.approx([fit.parameter_error.iloc[-1] for fit in fits])
    assert unbiased < rivals[0]


def test_over_triangles_the_plain_average_sides_with_the_unbiased_formula():
    experiment = over_triangles(FIT, 400_000, volatility=2, rng=1)
    plain, steady = experiment.bias(plain=True), experiment.bias()
    noise = plain["simulation error"]
    assert plain["Mack"] == pytest.approx(steady["Mack"], abs=4 * noise)
    assert plain["Mack"] > 4 * noise
    assert steady["BBMW"] == pytest.approx(2 * steady["Mack"], rel=0.05)


@pytest.mark.parametrize(("model", "formula"), [("normal", "bbmw"), ("gamma", "gamma")])
@pytest.mark.parametrize("plain", [True, False])
def test_over_factors_the_average_is_the_models_formula(model, formula, plain):
    triangle = br.load("mortgage")
    fit, exact = br.chain_ladder(triangle), br.chain_ladder(triangle, estimation_error=formula)
    expected = (fit.parameter_error.iloc[-1] / exact.parameter_error.iloc[-1]) ** 2 - 1
    mack, _, noise = over_factors(fit, 200_000, model=model, rng=1).bias(plain=plain)
    assert mack == pytest.approx(expected, abs=4 * noise)
    assert plain or mack < -4 * noise


def test_the_simulation_error_is_the_scatter_between_seeds():
    runs = np.array([over_factors(FIT, 2000, rng=seed).bias() for seed in range(100)])
    assert runs[:, 1].std() == pytest.approx(runs[:, 2].mean(), rel=0.3)


@pytest.mark.parametrize("experiment", [over_factors, over_triangles])
def test_with_one_step_to_go_both_formulas_are_exact(experiment):
    fit = br.chain_ladder(FIT.triangle.values[:6, :6])
    assert experiment(fit, 100, rng=1).bias().tolist() == pytest.approx([0, 0, 0], abs=1e-9)


def test_what_cannot_be_simulated_gets_a_reason():
    with pytest.raises(br.DataError, match="uncertain"):
        over_triangles(br.chain_ladder(FIT.triangle.values[:4, :4]), 10)
    with pytest.raises(br.DataError, match="dies out"):
        over_triangles(FIT, 1000, volatility=10, rng=1)
    with pytest.raises(br.InfiniteVarianceError):
        over_factors(FIT, 10, model="gamma", volatility=20)
    with pytest.raises(ValueError, match="volatility"):
        over_factors(FIT, 10, volatility=0)
