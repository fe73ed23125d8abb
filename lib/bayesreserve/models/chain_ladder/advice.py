"""How to get an answer for part of a triangle, when the whole of it has none.

Each piece of advice follows a sentence of an error message, and ends with a call to be pasted.
"""

import numpy as np

from ...triangle import Triangle


def young_portfolio_advice(triangle: Triangle, name: str = "triangle") -> str:
    """What to do if the oldest origins have no claims; an empty string if they have some.

    The text starts with a space, so that it can be added to any message. Its call drops those
    origins, and the developments that only they have reached. ``name`` is the argument's name.
    """
    has_claims = np.nan_to_num(triangle.values).any(axis=1)
    first = int(has_claims.argmax())
    if first == 0:
        return ""
    columns = int(triangle.latest_index[first]) + 1
    cause = f" There are no claims before origin {triangle.origins[first]}"
    if columns == 1:
        return f"{cause}, which has one cell: the pattern has to come from other data."
    call = _call(triangle, name, f"{first}:, :{columns}")
    if columns == triangle.shape[1]:
        return f"{cause}. To leave out the empty origins, use {call}"
    return (
        f"{cause}, so the data say nothing of what follows development "
        f"{triangle.developments[columns - 1]}. For a reserve up to that development, with nothing "
        f"for later ones, use {call}"
    )


def early_periods_advice(triangle: Triangle, j: int) -> str:
    """What to do if no period from column j on can be estimated."""
    call = f"triangle.truncate({j + 1})"
    if (unknown := np.flatnonzero(triangle.unrecorded[:, j])).size:  # a row cannot end on those
        call = _call(triangle, "triangle", f"{unknown[-1] + 1}:, :{j + 1}")
    return (
        f" For a reserve up to development {triangle.developments[j]}, with nothing for later "
        f"ones, use {call}"
    )


def older_origins_advice(triangle: Triangle, j: int) -> str:
    """What to do if period j cannot be estimated, but some later ones can."""
    rows = int((triangle.latest_index > j).sum())
    return (
        f" Origins up to {triangle.origins[rows - 1]} have completed that period. For their "
        f"reserve alone, use {_call(triangle, 'triangle', f':{rows}')}"
    )


def _call(triangle: Triangle, name: str, part: str) -> str:
    option = ', missing="unknown"' if triangle.unrecorded.any() else ""
    return f"br.Triangle({name}.cumulative.iloc[{part}]{option})"
