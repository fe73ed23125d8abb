"""A line of arithmetic: its value, and how it looks with the numbers put in."""

import ast
import functools
import math
import operator
import re
from collections.abc import Callable, Mapping
from decimal import Decimal
from typing import Any

from bayesreserve.teaching.course.working import shown

FUNCTIONS: dict[str, Any] = {
    **{f.__name__: f for f in (abs, min, max, round)},
    **{name: getattr(math, name) for name in ("exp", "log", "sqrt")},
}
_OPERATORS: dict[type, Callable[..., Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: math.pow,
    ast.USub: operator.neg,
    ast.Lt: operator.lt,
    ast.Gt: operator.gt,
    ast.NotEq: operator.ne,
}


@functools.cache
def _parse(line: str) -> ast.expr:
    return ast.parse(line.strip().replace("^", "**"), mode="eval").body


def evaluate(line: str, names: Mapping[str, Any], digits: int | None = None) -> Any:
    """The value of a line. With ``digits``, the result of every operation is rounded to them."""

    def value(node: ast.expr) -> Any:
        match node:
            case ast.Constant(constant):
                return constant
            case ast.Name(name):
                return names[name] if name in names else FUNCTIONS[name]
            case ast.BinOp(left, op, right) | ast.Compare(left, [op], [right]):
                result = _OPERATORS[type(op)](value(left), value(right))
            case ast.UnaryOp(sign, operand):
                result = _OPERATORS[type(sign)](value(operand))
            case ast.Call(function, arguments):
                result = value(function)(*map(value, arguments))
            case _:
                raise ValueError(f"{ast.unparse(node)} is not arithmetic")
        return result if digits is None else float(f"{result:.{digits}g}")

    return value(_parse(line))


def written(value: Any) -> str:
    """A number, or a list of them, as the page shows it."""
    text = value if isinstance(value, str) else shown(value)
    return (f"{Decimal(text):f}" if "e" in text else text).replace("-", "−")


def put_in(line: str, numbers: Mapping[str, str]) -> str:
    """The line as a student would write it, with ``^{...}`` for its powers."""

    def number(found: re.Match[str]) -> str:
        text = numbers.get(found[0], found[0])
        return f"({text})" if text.startswith("−") else text

    line = line.replace(",", ";").replace("-", "−").replace("*", "×").replace("sqrt", "√")
    line = re.sub(r"abs\(([^()]*)\)", r"|\1|", line)
    line = re.sub(r"[A-Za-z]\w*", number, line)
    return re.sub(r"\^([\d.]+)", r"^{\1}", line)
