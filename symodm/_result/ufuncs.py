"""What each of numpy's ufuncs means for single numbers, of which at least one is a Result."""

from collections.abc import Callable
from fractions import Fraction
from typing import Any, TypeAlias

import mpmath
import sympy

from .._runtime.errors import brief
from . import elementary, propagation
from .arithmetic import Operand
from .plain_operand import is_number

Formula: TypeAlias = Callable[..., Any]

_LOG_2, _LOG_10, _DEGREE = sympy.log(2), sympy.log(10), sympy.pi / 180


def _of(operation: propagation.Operation) -> Formula:
    """The formula that applies one operation."""

    def formula(*operands: object) -> Any:
        result = next(x for x in operands if isinstance(x, Operand))
        answer = result._applied(operation, *operands)
        if answer is NotImplemented:
            other = next(x for x in operands if not isinstance(x, Operand))
            raise TypeError(f"{brief(other)} is not a number: compute with numbers, Results, or arrays of them")
        return answer

    return formula


def _of_reals(formula: Formula) -> Formula:
    """The formula with a check that refuses complex numbers, as numpy does."""

    def checked(*operands: Any) -> Any:
        values = [x.value if isinstance(x, Operand) else x for x in operands]
        if any(is_number(x) and complex(x).imag for x in values):
            raise TypeError("this function takes real numbers only: give it .real, .imag or abs()")
        return formula(*operands)

    return checked


_exp, _log = _of(elementary.exp), _of(elementary.log)
_add, _subtract = _of(propagation.add), _of(propagation.subtract)


def _cbrt(x: Any) -> Any:
    return x ** Fraction(1, 3) if x >= 0 else -((-x) ** Fraction(1, 3))


def _maximum(x: Any, y: Any) -> Any:
    """The larger number, with an error that covers both if their order is in doubt."""
    return (_add(x, y) + abs(_subtract(x, y))) / 2


def _minimum(x: Any, y: Any) -> Any:
    return (_add(x, y) - abs(_subtract(x, y))) / 2


def angle(x: Any) -> Any:
    """arg x in radians."""
    return _log(x).imag


#: For an array of objects, numpy calls the method of this name on each entry.
METHODS: dict[str, Formula] = {
    "sqrt": lambda x: x ** Fraction(1, 2),
    "cbrt": _of_reals(_cbrt),
    "fabs": _of_reals(abs),
    "exp": _exp,
    "exp2": lambda x: 2**x,
    "expm1": lambda x: _exp(x) - 1,
    "log": _log,
    "log2": lambda x: _log(x) / _LOG_2,
    "log10": lambda x: _log(x) / _LOG_10,
    "log1p": lambda x: _log(1 + x),
    "sin": _of(elementary.sin),
    "cos": _of(elementary.cos),
    "tan": _of(elementary.tan),
    "sinh": _of(elementary.sinh),
    "cosh": _of(elementary.cosh),
    "tanh": _of(elementary.tanh),
    "arcsin": _of(elementary.arcsin),
    "arccos": _of(elementary.arccos),
    "arctan": _of(elementary.arctan),
    "arcsinh": _of(elementary.arcsinh),
    "arccosh": _of(elementary.arccosh),
    "arctanh": _of(elementary.arctanh),
    "arctan2": _of_reals(_of(elementary.arctan2)),
    "hypot": _of_reals(_of(elementary.hypot)),
    "degrees": lambda x: x / _DEGREE,
    "rad2deg": lambda x: x / _DEGREE,
    "radians": lambda x: x * _DEGREE,
    "deg2rad": lambda x: x * _DEGREE,
}

#: The ufuncs that carry the error.
CARRIED: dict[str, Formula] = {
    **METHODS,
    "add": _add,
    "subtract": _subtract,
    "multiply": _of(propagation.multiply),
    "divide": _of(propagation.divide),
    "power": _of(propagation.power),
    "float_power": _of(propagation.power),
    "square": lambda x: x**2,
    "reciprocal": lambda x: 1 / x,
    "negative": lambda x: -x,
    "positive": lambda x: x,
    "absolute": _of(propagation.absolute),
    "conjugate": _of(propagation.conjugated),
    "maximum": _of_reals(_maximum),
    "minimum": _of_reals(_minimum),
    "logaddexp": _of_reals(lambda x, y: _add(y, _log(1 + _exp(_subtract(x, y))))),
    "logaddexp2": _of_reals(lambda x, y: _add(y, _log(1 + 2 ** _subtract(x, y)) / _LOG_2)),
}

#: The ufuncs that ask about the value alone, with the type of their answer.
QUESTIONS: dict[str, tuple[Formula, type]] = {
    "isfinite": (lambda x: mpmath.isfinite(x.value), bool),
    "isinf": (lambda x: mpmath.isinf(x.value), bool),
    "isnan": (lambda x: mpmath.isnan(x.value), bool),
    "signbit": (lambda x: x < 0, bool),
    "sign": (lambda x: (x > 0) - (x < 0), int),
}

#: The ufuncs that numpy itself gets right, from the operators of a Result.
BY_OPERATORS = {"less", "less_equal", "greater", "greater_equal", "equal", "not_equal"}
BY_OPERATORS |= {"matmul", "vecdot", "matvec", "vecmat"}
