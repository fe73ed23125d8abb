"""What one ingredient of the drifting chain ladder does to the back-test."""

from collections.abc import Mapping

import pandas as pd

from ...evaluation.backtest_result import BackTest, compare
from ..toolkit.display import Shown, table


def scorecard(mack: BackTest, tests: Mapping[str, BackTest], caption: str) -> Shown:
    """Each test's KS statistic and coverage on all that it took, and its score beside Mack's."""
    every = {"Mack": mack, **tests}
    frame = pd.DataFrame({name: test.summary() for name, test in every.items()}).T
    scores = compare(every)["score"]
    frame = frame[["tested", "distance", "90%", "99%"]].assign(score=scores / scores["Mack"])
    frame = frame.rename(columns={"distance": "KS"})
    formats = {"tested": ".0f", "KS": ".3f", "90%": ".1%", "99%": ".1%", "score": ".2f"}
    note = "Scores (CRPS) are divided by Mack's, on the triangles that his method takes."
    return table(frame, f"{caption}. {note}", formats)
