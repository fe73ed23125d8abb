"""A numerical exercise: its answer and its usual slips, all computed when asked for."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field

CORRECT = "Correct."
#: A message, the value that earns it (None for any), and a relative tolerance.
Rule = tuple[str, float | None, float]
_EXACT = 1e-9


@dataclass(frozen=True)
class Question:
    """How to mark one answer.

    ``slips`` maps a piece of feedback to the wrong answer that earns it. ``tolerance`` is relative;
    the default accepts four significant digits.
    """

    answer: Callable[[], float]
    slips: Mapping[str, Callable[[], float]] = field(default_factory=dict)
    tolerance: float = 6e-4

    def rules(self) -> Iterator[Rule]:
        """What to say of an answer, here and on the site: the first rule that fits applies."""
        right = float(self.answer())
        yield CORRECT, right, self.tolerance
        slips = [(message, float(wrong())) for message, wrong in self.slips.items()]
        slips += [
            ("That is the square of the answer: take the root.", right**2),
            ("That is the square root of the answer.", math.sqrt(abs(right))),
            ("Check the sign.", -right),
            *(("Check per cent against fraction.", right * scale) for scale in (100, 0.01)),
            *(("Check the units.", right * scale) for scale in (1e3, 1e-3, 1e6, 1e-6)),
        ]
        for message, wrong in slips:
            yield f"Not yet. {message}", wrong, self.tolerance
        # Only a number that is the answer itself, rounded, is put down to rounding.
        rounded = "Close: that fits the answer as far as it goes. Give four significant digits."
        for digits in (3, 2):
            yield rounded, float(f"{right:.{digits}g}"), _EXACT
        for message, wrong in slips:
            yield f"Not yet. {message}", float(f"{wrong:.3g}"), _EXACT
        near = "Not yet. That is near the answer, but a wrong method can be too. Check each step."
        yield near, right, max(0.01, 2 * self.tolerance)
        yield "Not yet. Try the hint, and check each step on its own.", None, 0.0


def mark(rules: Iterable[Rule], value: float) -> str:
    """The message of the first rule that fits the value."""
    return next(
        message
        for message, target, tolerance in rules
        if target is None or math.isclose(value, target, rel_tol=tolerance, abs_tol=1e-12)
    )
