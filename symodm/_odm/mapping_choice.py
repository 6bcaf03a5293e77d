"""The mapping that a user asks for: by name, or as a sympy expression in `rho` and `lam`."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache

import gmpy2
import mpmath
import sympy
from gmpy2 import mpq

from .._kernels import power_series
from .._numbers.aliases import MpNumber
from .._numbers.conversion import Scalar, from_mpmath, scalar
from .._numbers.precision import Number, current_bits, private_mpmath
from .._runtime.errors import SymodmError, brief
from .._series.from_sympy import taylor_coefficients
from .._series.knowledge import checked_alpha
from .mapping import Mapping, ShiftedMapping, StandardMapping

rho = sympy.Symbol("rho")
lam = sympy.Symbol("lambda")


@dataclass(frozen=True)
class ExpressionMapping(Mapping):
    """A user's ζ, as a sympy expression in `lam`."""

    expression: sympy.Expr
    leading: Scalar

    @property
    def residue(self) -> Scalar:
        return self.leading

    @property
    def slope(self) -> mpq:
        return _taylor(self.expression, 1)[1]

    def zeta(self, u: Number) -> tuple[Number, Number]:
        # Near u = 0 the expression cancels, by as many bits as u is small.
        context = private_mpmath(current_bits() + 20 + max(0, -gmpy2.get_exp(abs(u))))
        point = context.mpc(*(context.ldexp(*map(int, part.as_mantissa_exp())) for part in (u.real, u.imag)))
        value, derivative = (_evaluate(f, point if u.imag else point.real, context) for f in _in_u(self.expression))
        return from_mpmath(value), from_mpmath(derivative / value)

    def rows(self, gamma: mpq, order: int) -> Iterable[Sequence[mpq]]:
        return (row[: k + 1] for k, row in enumerate(zip(*_columns(self.expression, gamma, order + 1))))


_NAMED = {"standard": StandardMapping, "shifted": ShiftedMapping}
_U = sympy.Dummy("u", real=True)
_FUNCTIONS = ("power", "pi", "e", "exp", "log", "sin", "cos", "tan", "sinh", "cosh", "tanh", "atan", "atanh")


def checked_mapping(choice: object) -> str | ExpressionMapping:
    """A mapping's name, or the mapping that a user's expression g(rho, lam) or ζ(lam) defines."""
    if isinstance(choice, sympy.Expr):
        return _from_expression(choice)
    if not isinstance(choice, str) or choice not in _NAMED:
        raise SymodmError(
            f"unknown mapping {brief(choice)}: give 'standard', 'shifted', or a sympy expression in rho and lam"
        )
    return choice


def mapping_for(choice: object, alpha: mpq | None) -> Mapping:
    """The mapping that `choice` stands for. An expression brings its own α."""
    mapping = checked_mapping(choice)
    if isinstance(mapping, Mapping):
        return mapping
    if alpha is None:
        raise SymodmError(
            "the mapping needs alpha: give it, as in Series(s, alpha='3/2', beta='1/3') or --alpha and --beta"
        )
    return _NAMED[mapping](alpha)


@lru_cache(maxsize=16)
def _from_expression(expression: sympy.Expr) -> ExpressionMapping:
    zeta = expression.xreplace({rho: sympy.S.One})
    if zeta.free_symbols != {lam} or (expression.has(rho) and sympy.expand(expression - rho * zeta) != 0):
        raise SymodmError("a mapping must have the form rho * f(lam), with symodm's rho and lam and no other symbol")
    zeta = sympy.nsimplify(zeta, rational=True) if zeta.has(sympy.Float) else zeta
    if _taylor(zeta, 1)[0] != 0 or _taylor(zeta, 1)[1] <= 0:
        raise SymodmError("a mapping must start like c * lam with c > 0, so that g = 0 is lam = 0")
    distance = sympy.Dummy(positive=True)
    try:
        leading, exponent = zeta.xreplace({lam: 1 - distance}).leadterm(distance)
    except (ValueError, NotImplementedError, sympy.PoleError):
        leading = exponent = sympy.nan
    if not (exponent.is_Rational and leading.is_number and leading.is_positive):
        raise SymodmError("a mapping must grow like (1 - lam)**(-alpha) at lam = 1, with a rational alpha")
    mapping = ExpressionMapping(checked_alpha(-exponent), zeta, scalar(leading))
    for function in _in_u(zeta):
        _evaluate(function, -1, private_mpmath(53))
    return mapping


@lru_cache(maxsize=16)
def _taylor(zeta: sympy.Expr, order: int) -> list[mpq]:
    terms = [scalar(c) for c in taylor_coefficients(zeta, lam, order)]
    if not all(isinstance(c, mpq) for c in terms):
        raise SymodmError("a mapping must have rational Taylor coefficients at lam = 0: rescale it")
    return terms


@lru_cache(maxsize=8)
def _columns(zeta: sympy.Expr, gamma: mpq, size: int) -> list[list[mpq]]:
    reduced = _taylor(zeta, size)[1:]
    column = power_series.unit_power([mpq(1), mpq(-1)] + [mpq(0)] * size, gamma)[:size]
    columns = []
    for n in range(size):
        columns.append([mpq(0)] * n + column)
        column = power_series.product(column[:-1], reduced)
    return columns


@lru_cache(maxsize=16)
def _in_u(zeta: sympy.Expr) -> tuple[sympy.Expr, sympy.Expr]:
    """ζ and dζ/du. Powers of 1−λ turn into exponentials of u, which have no cut."""
    function = sympy.factor_terms(zeta).xreplace({lam: 1 - sympy.exp(_U)})
    return function, function.diff(_U)


def _evaluate(expr: sympy.Expr, u: MpNumber, context: mpmath.MPContext) -> MpNumber:
    if expr == _U:
        return u
    if expr.is_Rational:
        return context.mpf(int(expr.p)) / int(expr.q)
    operations = {sympy.Add: context.fsum, sympy.Mul: context.fprod}
    arguments = [_evaluate(argument, u, context) for argument in expr.args]
    if expr.func in operations:
        return operations[expr.func](arguments)
    name = {"Pow": "power", "Pi": "pi", "Exp1": "e"}.get(expr.func.__name__, expr.func.__name__)
    if name not in _FUNCTIONS:
        raise SymodmError(f"a mapping cannot hold {name}: build it from powers and {', '.join(_FUNCTIONS[3:])}")
    return getattr(context, name)(*arguments)
