"""An event's probability as a formula of time. The text is parsed and checked against a whitelist, never executed."""

import ast
import math
from collections.abc import Callable
from functools import reduce
from typing import Any

import numpy as np

from relcore.common.arrays import Floats
from relcore.errors import quoted

TIME = "t"
LONGEST_FORMULA = 2000  # characters; it also keeps the nesting within what Python's parser takes

_OPERATORS: dict[type, Callable[..., Any]] = {
    ast.Add: np.add,
    ast.Sub: np.subtract,
    ast.Mult: np.multiply,
    ast.Div: np.divide,
    ast.Pow: np.power,
    ast.USub: np.negative,
    ast.UAdd: np.positive,
}
_OF_ONE_ARGUMENT = ("exp", "expm1", "log", "log10", "sqrt", "sin", "cos", "tan", "abs", "ceil", "floor")
_OF_SEVERAL_ARGUMENTS = {"min": np.minimum, "max": np.maximum}


def evaluate(formula: str, hours: Floats) -> Floats:
    """Return the formula's value at each time, or NaN where it has none.

    Raises ValueError, with a message for the user, if the text is not such a formula.

    >>> evaluate("0.001 + 2e-5 * t", np.array([0.0, 100.0])).tolist()
    [0.001, 0.003]
    """
    if len(formula) > LONGEST_FORMULA:
        raise ValueError(f"is longer than {LONGEST_FORMULA:,} characters. Simplify it.")
    try:
        with np.errstate(all="ignore"):
            values = _value(parse(formula), hours)
    except (SyntaxError, RecursionError, MemoryError, OverflowError):
        raise ValueError(f"{quoted(formula)} cannot be read as a formula. Write it like 1 - exp(-2e-5 * t).") from None
    return np.full(len(hours), values, float)


def check(formula: str) -> None:
    """Raise ValueError, with a message for the user, if the text is not a formula of time."""
    evaluate(formula, np.zeros(1))


def parse(formula: str) -> ast.expr:
    """The syntax tree of a formula, in which `^` is a power."""
    return ast.parse(formula.replace("^", "**"), mode="eval").body


def _value(node: ast.expr, hours: Floats) -> Any:
    """The value of one node of the parsed formula."""
    match node:
        case ast.Constant(value=int() | float() as number) if not isinstance(number, bool):
            return float(number)
        case ast.Name(id=name) if name == TIME:
            return hours
        case ast.Name(id="pi"):
            return math.pi
        case ast.UnaryOp(op=operator, operand=operand) if type(operator) in _OPERATORS:
            return _OPERATORS[type(operator)](_value(operand, hours))
        case ast.BinOp(left=left, op=operator, right=right) if type(operator) in _OPERATORS:
            return _OPERATORS[type(operator)](_value(left, hours), _value(right, hours))
        case ast.Call(func=ast.Name(id=name), args=[argument], keywords=[]) if name in _OF_ONE_ARGUMENT:
            return getattr(np, name)(_value(argument, hours))
        case ast.Call(func=ast.Name(id=name), args=[_, *_] as arguments, keywords=[]) if name in _OF_SEVERAL_ARGUMENTS:
            return reduce(_OF_SEVERAL_ARGUMENTS[name], [_value(argument, hours) for argument in arguments])
    functions = ", ".join([*_OF_ONE_ARGUMENT, *_OF_SEVERAL_ARGUMENTS])
    allowed = f"numbers, {TIME} for the hours, pi, + - * / ** and {functions}"
    raise ValueError(f"{quoted(ast.unparse(node))} is not allowed. Use {allowed}.")
