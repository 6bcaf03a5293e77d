"""Taylor coefficients of a sympy expression."""

from typing import Any

import sympy

from .._numbers.errors import SymodmError, brief, checked_order
from . import arithmetic


def taylor_coefficients(expr: Any, x: Any, order: int | None) -> list[sympy.Expr]:
    """The coefficients of x**0 … x**order. The default order is all that a polynomial shows."""
    expr = expr.as_expr() if isinstance(expr, sympy.Poly) else expr
    if not isinstance(expr, sympy.Expr):
        raise SymodmError(f"{brief(expr)} is no sympy expression: build one, or use read_series for text")
    x = _variable(expr, x)
    known = None if expr.getO() is None else int(expr.getn()) - 1
    body = expr.removeO()
    if order is None:
        if not body.is_polynomial(x):
            raise SymodmError(f"{brief(expr)} is no polynomial in {x}: give the order to expand it to")
        order = max(sympy.degree(body, x), 0) if known is None else known
    order = checked_order(order)
    if known is not None and order > known:
        raise SymodmError(f"order {order} is beyond the O-term of the expression: give at most {known}")
    return _expand(body, x, order + 1)


def _variable(expr: sympy.Expr, x: Any) -> sympy.Symbol:
    if isinstance(x, sympy.Symbol):
        return x
    if x is not None or len(expr.free_symbols) > 1:
        raise SymodmError("say which sympy Symbol is the variable of the expression")
    return next(iter(expr.free_symbols), sympy.Dummy())


def _expand(expr: sympy.Expr, x: sympy.Symbol, size: int) -> list[sympy.Expr]:
    """Sums, products, powers and exponentials by series arithmetic, which is far faster than sympy's."""
    if expr.is_polynomial(x):
        return _polynomial(expr, x, size)
    try:
        if expr.is_Add:
            return [sympy.Add(*column) for column in zip(*(_expand(term, x, size) for term in expr.args))]
        if expr.is_Mul:
            first, rest = expr.as_two_terms()
            return arithmetic.product(_expand(first, x, size), _expand(rest, x, size))
        if isinstance(expr, sympy.exp):
            inner = _expand(expr.args[0], x, size)
            return [sympy.exp(inner[0]) * c for c in arithmetic.unit_exp(inner)]
        if expr.is_Pow and not expr.exp.has(x):
            base = _expand(expr.base, x, size)
            if base[0] != 0:
                return [base[0] ** expr.exp * c for c in arithmetic.unit_power(base, expr.exp)]
    except SymodmError:
        pass  # a part is singular, but the whole may not be, as in sin(x)/x
    return _by_sympy(expr, x, size)


def _by_sympy(expr: sympy.Expr, x: sympy.Symbol, size: int) -> list[sympy.Expr]:
    singular = SymodmError(f"{brief(expr)} has no Taylor series at {x} = 0: give a function analytic there")
    if expr.has(sympy.Abs, sympy.sign, sympy.Piecewise, sympy.Heaviside, sympy.Max, sympy.Min):
        raise singular
    try:
        right, left = (sympy.expand(expr.series(x, 0, n, side).removeO()) for n, side in ((size, "+"), (4, "-")))
    except (sympy.PoleError, NotImplementedError, ValueError):
        raise singular from None
    if not (right.is_polynomial(x) and left.is_polynomial(x)):
        raise singular
    return _polynomial(right, x, size)


def _polynomial(expr: sympy.Expr, x: sympy.Symbol, size: int) -> list[sympy.Expr]:
    by_power = sympy.collect(sympy.expand(expr), x, evaluate=False)
    return [by_power.get(x**k, sympy.S.Zero) for k in range(size)]
