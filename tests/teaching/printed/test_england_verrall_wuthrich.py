import pytest

import bayesreserve as br
from bayesreserve.teaching import compare_printed
from bayesreserve.teaching.printed import england_verrall_wuthrich as paper
from bayesreserve.teaching.printed.exhibit import DIFFERS


def test_the_rounding_tolerance_is_what_half_a_unit_does():
    X = paper.PAID.increments.copy()
    X[0, -1] += 0.5
    moved = br.odp(br.Triangle(X, incremental=True)).total_reserve
    change = moved - br.odp(paper.PAID).total_reserve
    assert change == pytest.approx(paper.ROUNDING.tolerance, abs=0.5)


def test_only_macks_two_errors_differ_in_table_4():
    cells = compare_printed("england_verrall_wuthrich", "table_4").cells
    different = cells[cells["verdict"] == DIFFERS]
    assert different["row"].tolist() == ["raw pattern", "normalised pattern"]
    assert (different["difference"].abs() < 0.001 * different["printed"]).all()
