"""A numerical exercise: its answer and its usual slips, all computed when asked for."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Question:
    """How to mark one answer.

    ``slips`` maps a piece of feedback to the wrong answer that earns it. ``tolerance`` is relative;
    the default accepts four significant digits.
    """

    answer: Callable[[], float]
    slips: Mapping[str, Callable[[], float]] = field(default_factory=dict)
    tolerance: float = 6e-4
