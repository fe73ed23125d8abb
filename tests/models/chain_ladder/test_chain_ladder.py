import numpy as np
import pytest

import bayesreserve as br

ERRORS = ["mack", "bbmw", "gamma"]


def random_triangle(seed):
    """A triangle, trapezoid or run-off shape, in a random unit."""
    rng = np.random.default_rng(seed)
    rows, columns = rng.integers(4, 9, size=2)
    cells = (
        rng.gamma(4, size=(rows, columns)) * 0.6 ** np.arange(columns) * 10 ** rng.uniform(-3, 9)
    )
    future = np.add.outer(np.arange(rows), np.arange(columns)) >= max(rows, columns)
    return br.Triangle(np.where(future, np.nan, cells), incremental=True)


def parameters(result):
    return result.factors.to_numpy(), result.variances.to_numpy(), result.volumes.to_numpy()


# From separate implementations, to the unit; R's ChainLadder gives the first two of taylor_ashe.
@pytest.mark.parametrize(
    ("name", "estimation", "total"),
    [
        ("taylor_ashe", [1568532, 1569349, 1569937], [2447095, 2447618, 2447995]),
        ("mortgage", [1965491, 1968222, 1972486], [3728870, 3730310, 3732562]),
    ],
)
def test_reference_totals(name, estimation, total):
    results = [br.chain_ladder(br.load(name), estimation_error=e) for e in ERRORS]
    assert [r.total_parameter_error for r in results] == pytest.approx(estimation, abs=0.5)
    assert [r.total_std_error for r in results] == pytest.approx(total, abs=0.5)


def test_run_off_agrees_with_r_chainladder():
    result = br.chain_ladder(br.load("merz_wuthrich_2008"))
    expected = [81081, 52222, 38517, 29104, 10109, 3876, 1281, 399]
    assert result.run_off().loc["total"].tolist() == pytest.approx(expected, abs=0.5)
    assert result.total_reserve == pytest.approx(2237826, abs=0.5)
    assert br.chain_ladder(br.load("raa")).total_std_error == pytest.approx(26909, abs=0.5)


@pytest.mark.parametrize("seed", range(15))
def test_errors_equal_the_textbook_formulas_written_out(seed):
    triangle = random_triangle(seed)
    results = {e: br.chain_ladder(triangle, estimation_error=e) for e in ERRORS}
    f, s2, S = parameters(results["mack"])
    U, last = results["mack"].ultimate.to_numpy(), triangle.latest_index
    C = results["mack"].completed.to_numpy()[:, :-1]
    relative = {
        "mack": lambda j: (s2 / f**2 / S)[j:].sum(),
        "bbmw": lambda j: (1 + s2 / f**2 / S)[j:].prod() - 1,
        "gamma": lambda j: (1 + s2 / (S * f**2 - s2))[j:].prod() - 1,
    }
    process = [U[i] ** 2 * (s2 / f**2 / C[i])[j:].sum() for i, j in enumerate(last)]
    for name, result in results.items():
        shared = np.array([[relative[name](max(a, b)) for a in last] for b in last])
        np.testing.assert_allclose(result.process_error**2, process)
        np.testing.assert_allclose(result.parameter_error**2, U**2 * shared.diagonal(), rtol=1e-5)
        assert result.total_parameter_error**2 == pytest.approx(U @ shared @ U, rel=1e-5)


@pytest.mark.parametrize("seed", range(15))
def test_order_scale_and_run_off_identities(seed):
    triangle = random_triangle(seed)
    mack, bbmw, gamma = (br.chain_ladder(triangle, estimation_error=e) for e in ERRORS)
    assert mack.total_std_error <= bbmw.total_std_error <= gamma.total_std_error
    in_cents = br.chain_ladder(triangle.cumulative * 100)
    assert in_cents.total_std_error == pytest.approx(100 * mack.total_std_error)
    run_off = mack.run_off()
    np.testing.assert_allclose((run_off**2).sum(axis=1), mack.summary()["std_error"] ** 2)
    np.testing.assert_allclose(run_off[1].iloc[:-1], mack.one_year_std_error)


@pytest.mark.parametrize("columns", [9, 5])
def test_errors_match_a_simulation_that_re_reserves_after_a_year(columns):
    triangle = br.load("merz_wuthrich_2008").truncate(columns)
    result = br.chain_ladder(triangle, estimation_error="bbmw")
    f, s2, S = parameters(result)
    rng, n = np.random.default_rng(3), 100_000
    F = rng.normal(f, np.sqrt(s2 / S), size=(n, len(f)))
    new_f, total, next_diagonal = np.tile(f, (n, 1)), 0, []
    for latest, last in zip(triangle.latest_values, triangle.latest_index, strict=True):
        path = [np.full(n, latest)]
        for j in range(last, len(f)):
            path.append(rng.normal(F[:, j] * path[-1], np.sqrt(s2[j] * path[-1])))
        total = total + path[-1]
        if last < len(f):
            new_f[:, last] = (f[last] * S[last] + path[1]) / (S[last] + latest)
            next_diagonal.append((path[1], last + 1))
    next_year = sum(amount * new_f[:, j:].prod(axis=1) for amount, j in next_diagonal)
    four_standard_errors = 4 / (2 * n) ** 0.5
    assert total.std() == pytest.approx(result.total_std_error, rel=four_standard_errors)
    assert next_year.std() == pytest.approx(
        result.total_one_year_std_error, rel=four_standard_errors
    )


def test_a_zero_counts_in_the_factor_and_is_noted():
    result = br.chain_ladder([[10, 20, 22], [20, 30, 36], [0, 10], [0]])
    assert result.factors[0] == 2
    assert result.variances[0] == pytest.approx(20 * 0.5**2)
    assert result.reserve[3] == result.std_error[3] == 0
    assert "origin 2, development 0" in result.notes[0]
    assert "origin 3" in result.notes[1]


@pytest.mark.parametrize("error", ERRORS)
@pytest.mark.parametrize("unit", [1, 0.1, 1e7 / 3])
def test_settled_columns_add_no_error(error, unit):
    rows = [[5, 9, 9, 9, 9], [4, 9, 9, 9], [6, 10, 10], [5, 8], [5]]
    result = br.chain_ladder(br.Triangle(rows).cumulative * unit, estimation_error=error)
    assert result.std_error.iloc[:4].tolist() == [0] * 4
    assert result.std_error[4] > 0
    assert "periods from development 1, 2, 3" in result.notes[-1]


def test_a_complete_rectangle_has_nothing_outstanding():
    for rows in ([[1, 2], [2, 5]], [[1], [2]]):
        result = br.chain_ladder(rows)
        assert result.total_reserve == result.total_one_year_std_error == 0
        assert result.run_off().empty


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([[1, -2, 3], [1, 2], [1]], "origin 0, development 1 is -2"),
        ([[0, 2, 3], [0, 2], [1]], "from development 0 to 1 cannot be estimated"),
        ([[1, 2], [1]], "no variance can be estimated"),
    ],
)
def test_data_outside_the_model_are_refused(rows, message):
    with pytest.raises(br.DataError, match=message):
        br.chain_ladder(rows)


def test_an_infinite_gamma_error_is_said_to_be_so():
    rows = [[1, 900, 910], [100, 101, 103], [100, 102], [50]]
    assert np.isfinite(br.chain_ladder(rows, estimation_error="bbmw").total_std_error)
    with pytest.raises(br.InfiniteVarianceError, match="development 0"):
        br.chain_ladder(rows, estimation_error="gamma")


def test_an_unknown_formula_is_refused():
    with pytest.raises(ValueError, match="'mack', 'bbmw', 'gamma'"):
        br.chain_ladder(br.load("raa"), estimation_error="bmw")


def test_the_title_names_both_parts_of_the_error_that_the_table_shows():
    result = br.chain_ladder(br.load("raa"), estimation_error="bbmw")
    title = "Chain ladder with process error and the BBMW estimation error"
    assert repr(result).startswith(title) and title in result._repr_html_()
    assert result.method == "Chain ladder with the BBMW estimation error"
