import numpy as np
import pytest

import bayesreserve as br
from bayesreserve.io.cas import cas_premiums, cas_triangles


@pytest.fixture(scope="module")
def table():
    table = br.load("cas_schedule_p_1988_1997")
    return table.assign(case_incurred=table.incurred - table.bulk)


@pytest.mark.parametrize("measure", ["paid", "case_incurred", "incurred"])
def test_every_cell_is_the_file_s(table, measure):
    squares = cas_triangles(measure, completed=True)
    cells = zip(table.line, table.company, table.accident_year, table.lag, strict=True)
    found = [squares[line, company].values[y - 1988, lag - 1] for line, company, y, lag in cells]
    assert len(squares) == 779
    assert found == table[measure].tolist()


def test_nothing_after_1997_is_in_a_triangle(table):
    known = table[table.accident_year + table.lag <= 1998]
    triangles = cas_triangles()
    assert all(t.latest_index.tolist() == list(range(9, -1, -1)) for t in triangles.values())
    assert sum(np.nansum(t.values) for t in triangles.values()) == known.paid.sum()


def test_premiums_line_up_with_the_triangles(table):
    expected = table.groupby(["line", "company", "accident_year"]).net_premium.first().unstack()
    assert np.array_equal(cas_premiums(), expected)
    assert list(cas_premiums().index) == list(cas_triangles())
    key = ("commercial_auto", 353)
    assert cas_premiums().loc[key].index.equals(cas_triangles()[key].origins)


def test_a_caller_cannot_spoil_the_next_call():
    cas_triangles().clear()
    premiums = cas_premiums()
    premiums.iloc[:, :] = 0
    assert len(cas_triangles()) == 779
    assert cas_premiums().to_numpy().any()


def test_unknown_measure():
    with pytest.raises(ValueError, match="case_incurred"):
        cas_triangles("reported")
