import numpy as np
import pandas as pd
import pytest
import scipy

import bayesreserve as br
from bayesreserve import cashflows as cf


def test_coins_add_up_to_the_binomial():
    total = cf.convolve([cf.Discrete([0, 1], [0.7, 0.3])] * 20)
    np.testing.assert_allclose(total.probabilities, scipy.stats.binom.pmf(range(21), 20, 0.3))


@pytest.mark.parametrize("seed", range(5))
def test_the_exact_sum_has_the_closed_form_moments(seed):
    rng = np.random.default_rng(seed)
    b, q = rng.uniform(0, 9, (4, 5)), rng.uniform(0, 1, (4, 5))
    terms = [cf.claim_distribution(*row) for row in zip(b, q, strict=True)]
    fit, total, short = br.annuity_cash_flows(b, q), cf.convolve(terms), cf.convolve(terms, cells=9)
    assert (total.mean, total.variance) == pytest.approx(
        (fit.total_reserve, fit.total_std_error**2)
    )
    assert len(short.amounts) <= 9
    assert short.mean == pytest.approx(total.mean)


@pytest.mark.parametrize("cells", [1, 2, 7, 30])
def test_compression_keeps_the_mean_and_loses_a_bounded_variance(cells):
    rng = np.random.default_rng(cells)
    full = cf.Discrete(rng.normal(size=100), rng.dirichlet(np.ones(100)))
    short = cf.compress(full, cells)
    assert short.mean == pytest.approx(full.mean)
    assert 0 < full.variance - short.variance <= (np.ptp(full.amounts) / cells) ** 2 / 4


def test_cells_are_sorted_merged_and_dropped():
    tidy = cf.Discrete([3, 1, 3, 2], [0.25, 0.5, 0.25, 0])
    assert tidy.to_frame().to_numpy().tolist() == [[1, 0.5], [3, 0.5]]
    assert (tidy.exceeds(1), tidy.exceeds(3)) == (0.5, 0)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: cf.Discrete([1, 2], [1.5, -0.5]), r"outside \[0, 1\]"),
        (lambda: cf.Discrete([1, 2], [0.5, 0.4]), r"add up to 0\.9"),
        (lambda: cf.Discrete([1, 2], [1]), "lengths must match"),
        (lambda: cf.Discrete([np.nan], [1]), "finite"),
        (lambda: cf.compress(cf.Discrete([1], [1]), [1, 1]), "groups hold 2"),
        (lambda: cf.convolve([cf.Discrete(range(4000), [1 / 4000] * 4000)] * 2), "Compress"),
        (lambda: cf.Discrete(pd.Series([1, 2]), pd.Series([0.9, 0.1])[::-1]), "same labels"),
        (lambda: cf.Discrete([1e200], [1]), "too large"),
        (lambda: cf.compress([1, 2], 1), "Discrete objects"),
        (lambda: cf.convolve(cf.Discrete([1], [1])), "list of Discrete"),
        (lambda: cf.convolve([1, 2]), "Discrete objects"),
        (lambda: cf.claim_distribution([[1], [1]], [[0], [0]]), "one claimant"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()
