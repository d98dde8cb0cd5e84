"""The formulas of a gadget's file, such as `=1.5 + gap / 2`. They are parsed, and never executed."""

import ast
import math
import operator
import warnings
from collections.abc import Callable, Mapping

from birdsim.errors import InputError

_MAX_LENGTH = 300
_BINARY: dict[type, Callable[[float, float], float]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
}
_FUNCTIONS: dict[str, Callable[[float], float]] = {
    "sqrt": math.sqrt,
    "sin": lambda degrees: math.sin(math.radians(degrees)),
    "cos": lambda degrees: math.cos(math.radians(degrees)),
    "tan": lambda degrees: math.tan(math.radians(degrees)),
}
_GRAMMAR = f"a formula has numbers, parameters, + - * /, brackets and {', '.join(_FUNCTIONS)}"


def evaluate(formula: str, values: Mapping[str, float]) -> float:
    """Raises `InputError`."""

    def value(node: ast.expr) -> float:
        match node:
            case ast.Constant(int(number) | float(number)) if not isinstance(number, bool):
                return float(number)
            case ast.Name(name) if name in values:
                return values[name]
            case ast.Name(name):
                raise InputError(
                    f"there is no parameter {name!r}; the parameters are: {', '.join(values) or 'none'}"
                )
            case ast.UnaryOp(ast.USub() | ast.UAdd() as sign, operand):
                return -value(operand) if isinstance(sign, ast.USub) else value(operand)
            case ast.BinOp(left, sign, right) if type(sign) in _BINARY:
                return _BINARY[type(sign)](value(left), value(right))
            case ast.Call(ast.Name(name), [argument], []) if name in _FUNCTIONS:
                return _FUNCTIONS[name](value(argument))
        raise SyntaxError

    if len(formula) > _MAX_LENGTH:
        raise InputError(f"a formula has at most {_MAX_LENGTH} characters")
    try:
        with warnings.catch_warnings(action="ignore"):
            tree = ast.parse(formula.strip(), mode="eval")
        result = value(tree.body)
    except InputError:
        raise
    except (SyntaxError, RecursionError, MemoryError):
        raise InputError(f"cannot read {formula!r:.60}: {_GRAMMAR}") from None
    except (ArithmeticError, ValueError):
        result = math.nan
    if not math.isfinite(result):
        raise InputError(f"{formula!r:.60} has no value")
    return result
