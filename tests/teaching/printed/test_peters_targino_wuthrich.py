import numpy as np

import bayesreserve as br
from bayesreserve.teaching import compare_printed


def test_only_the_one_year_error_of_the_youngest_year_and_the_total_differ():
    cells = compare_printed("peters_targino_wuthrich", "table_1").cells
    differing = cells[cells.verdict != "agrees"]
    assert differing[["row", "column", "verdict"]].to_numpy().tolist() == [
        ["10", "one-year", "differs"],
        ["total", "one-year", "differs"],
    ]


def test_the_rounding_of_the_triangle_explains_the_tolerances():
    C, rng = br.load("wuthrich_merz_cumulative").values / 1000, np.random.default_rng(0)
    fits = [br.chain_ladder(C + rng.uniform(-0.0005, 0.0005, C.shape)) for _ in range(200)]
    moves = [fit.total_reserve - br.chain_ladder(C).total_reserve for fit in fits]
    assert np.std(moves) < 0.003 < np.abs(moves).max()
    assert {round(fit.variances[8] ** 0.5, 4) for fit in fits} == {0.0018, 0.0019}
