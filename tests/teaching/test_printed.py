import pandas as pd
import pytest

from bayesreserve.io.datasets import DATA
from bayesreserve.teaching import printed
from bayesreserve.teaching.printed import exhibit as rules

EXHIBITS = [(p, e.key) for p in printed.papers() for e in printed.paper_module(p).EXHIBITS]


@pytest.mark.parametrize(("paper", "key"), EXHIBITS)
def test_every_printed_number_and_claim_is_accounted_for(paper, key):
    comparison = printed.compare_printed(paper, key)
    assert comparison.verdict != rules.UNEXPLAINED, comparison
    assert comparison.verdict == rules.AGREES or comparison.reasons
    if (DATA / "printed" / paper / f"{key}.csv").exists():
        assert len(comparison.cells) == printed.printed_table(paper, key).count().sum()


def test_every_printed_file_belongs_to_an_exhibit():
    assert {(path.parent.name, path.stem) for path in DATA.glob("printed/*/*.csv")} <= set(EXHIBITS)


def one(value):
    return pd.DataFrame({"x": [value]}, index=["a"])


@pytest.mark.parametrize(
    ("computed", "given", "verdict"),
    [
        (1.204, [], rules.AGREES),
        (1.206, [], rules.UNEXPLAINED),
        (float("nan"), [], rules.UNEXPLAINED),
        (1.3, [rules.Within("why", 0.11)], rules.AGREES),
        (1.3, [rules.Within("why", 0.11, rows=["b"])], rules.UNEXPLAINED),
        (1.3, [rules.Simulated("why", 0.03)], rules.SIMULATED),
        (1.3, [rules.Simulated("why", 0.02)], rules.UNEXPLAINED),
        (1.3, [rules.Differs("why", one(1.2))], rules.DIFFERS),
        (1.3, [rules.Differs("why", one(1.25))], rules.UNEXPLAINED),
        (1.3, [rules.Differs("why", at_most=0.2)], rules.DIFFERS),
        (1.3, [rules.Differs("why")], rules.UNEXPLAINED),
    ],
)
def test_a_printed_cell_is_judged_by_its_rules(computed, given, verdict):
    cells = rules.judge(one("1.20"), rules.Recomputed(one(computed), given))
    assert cells["verdict"].tolist() == [verdict]
