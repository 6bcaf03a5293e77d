"""Taylor coefficients of a sympy expression, in x, x − a or 1/x."""

import math

import sympy

from .._kernels import power_series
from .._runtime.errors import SymodmError, brief, checked_order

NOT_ANALYTIC = sympy.Abs, sympy.sign, sympy.Piecewise, sympy.Heaviside, sympy.Max, sympy.Min


class NoTaylorSeries(SymodmError):
    """The expression is singular at the point of the expansion."""


def about_zero(expr: object, variable: object) -> tuple[sympy.Expr, sympy.Symbol, sympy.Expr | None]:
    """The expression without its O-term, a symbol t that is 0 at the point of the series, and that term's size.

    An O-term names the variable and the point, and t then stands for x − a or 1/x.
    """
    if isinstance(expr, sympy.Poly):
        if variable is None and expr.is_univariate:
            variable = expr.gen
        expr = expr.as_expr()
    if not isinstance(expr, sympy.Expr):
        raise SymodmError(f"{brief(expr)} is no sympy expression: build one, or use read_series for text")
    body, remainder = _without_remainder(expr)
    x, point = _variable(body, variable, remainder)
    t = x if point == 0 else sympy.Dummy(f"(1/{x})" if point.is_infinite else f"({x - point})")
    moved = {x: 1 / t if point.is_infinite else point + t}
    return body.xreplace(moved), t, None if remainder is None else remainder.expr.xreplace(moved)


def taylor_coefficients(expr: object, variable: object, order: int | None) -> list[sympy.Expr]:
    """The coefficients of the powers 0 … order of the variable. The default order is all that a polynomial shows."""
    body, t, remainder = about_zero(expr, variable)
    if remainder is not None:
        _refuse_singular_terms(body, t)
        known = _last_known(remainder, t)
        if order is not None and checked_order(order) > known:
            raise SymodmError(f"order {order} is beyond the O-term of the expression: give at most {known}")
        order = known if order is None else order
    if order is None:
        if not body.is_polynomial(t):
            _refuse_singular_terms(body, t)
            raise SymodmError(f"{brief(expr)} is no polynomial in {t.name}: give the order to expand it to")
        order = max(sympy.degree(body, t), 0)
    return _expand(body, t, checked_order(order) + 1)


def polynomial_degree(expr: sympy.Expr, variable: object) -> float:
    """The degree of an expression in the variable, which is infinite unless it is a polynomial without an O-term."""
    if isinstance(expr, sympy.Poly):
        variable = expr.gen if variable is None and expr.is_univariate else variable
        expr = expr.as_expr()
    if expr.has(sympy.Order):
        return math.inf
    x, point = _variable(expr, variable, None)
    body = expr.xreplace({x: 1 / x}) if point.is_infinite else expr
    return int(max(sympy.degree(body, x), 0)) if body.is_polynomial(x) else math.inf


def _without_remainder(expr: sympy.Expr) -> tuple[sympy.Expr, sympy.Order | None]:
    if not expr.has(sympy.Order):
        return expr, None
    if expr.removeO().has(sympy.Order):
        expr = sympy.expand_mul(expr)
    body, remainder = expr.removeO(), expr.getO()
    if body.has(sympy.Order):
        raise SymodmError("the O-term is inside a power or a function: make a Series first, and compute with that")
    if len(remainder.variables) != 1:
        raise SymodmError(f"{brief(remainder)} is not the remainder of a series in one variable: write it like O(x**4)")
    return body, remainder


def _variable(body: sympy.Expr, given: object, remainder: sympy.Order | None) -> tuple[sympy.Symbol, sympy.Expr]:
    """The symbol, and the point about which the series runs."""
    if remainder is not None:
        [x], [point] = remainder.variables, remainder.point
        if given not in (None, x, 1 / x if point.is_infinite else x - point):
            raise SymodmError(f"{brief(remainder)} is not the remainder of a series in {brief(given)}: leave that out")
        return x, point
    if given is None and len(body.free_symbols) <= 1:
        return next(iter(body.free_symbols), sympy.Dummy()), sympy.S.Zero
    if isinstance(given, sympy.Expr) and len(given.free_symbols) == 1:
        [x] = given.free_symbols
        if given == 1 / x or (x - given).is_number:
            return x, sympy.oo if given == 1 / x else x - given
    raise SymodmError("say which sympy Symbol is the variable of the expression: x itself, x - a or 1/x")


def _last_known(size: sympy.Expr, t: sympy.Symbol) -> int:
    """The last order before O(size)."""
    _refuse_singular_terms(size, t)
    factor, power = size.as_coeff_exponent(t)
    if factor.has(t) or not (power.is_Integer and power > 0):
        raise SymodmError(f"the O-term leaves no power of {t.name} known: expand further")
    return int(power) - 1


def _refuse_singular_terms(expr: sympy.Expr, t: sympy.Symbol) -> None:
    """Name what keeps a sum of powers from being a power series. Other expressions pass."""
    x = sympy.Dummy(positive=True)
    terms = sympy.Add.make_args(sympy.expand_log(sympy.expand_mul(expr.xreplace({t: x}))))
    parts = [term.xreplace({sympy.log(x): sympy.Dummy()}).as_coeff_exponent(x) for term in terms]
    if any(factor.has(x) for factor, _ in parts):
        return
    powers, name = [power for _, power in parts], t.name
    if any(term.has(sympy.log(x)) for term in terms):
        fault = f"a logarithm of {name}"
    elif odd := [power for power in powers if not power.is_Integer]:
        fault = f"the fractional power {name}**({odd[0]})"
    elif min(powers) < 0:
        fault = f"the negative power {name}**({min(powers)})"
    else:
        return
    raise NoTaylorSeries(f"the expression has no Taylor series, since it holds {fault}: take that out first")


def _expand(expr: sympy.Expr, x: sympy.Symbol, size: int) -> list[sympy.Expr]:
    """Sums, products, powers and exponentials by series arithmetic, which is far faster than sympy's."""
    if expr.is_polynomial(x):
        return _polynomial(expr, x, size)
    try:
        if expr.is_Add:
            return [sympy.Add(*column) for column in zip(*(_expand(term, x, size) for term in expr.args))]
        if expr.is_Mul:
            first, rest = expr.as_two_terms()
            return power_series.product(_expand(first, x, size), _expand(rest, x, size))
        if isinstance(expr, sympy.exp):
            inner = _expand(expr.args[0], x, size)
            return [sympy.exp(inner[0]) * c for c in power_series.unit_exp(inner)]
        if expr.is_Pow and not expr.exp.has(x):
            base = _expand(expr.base, x, size)
            if base[0] != 0:
                return [base[0] ** expr.exp * c for c in power_series.unit_power(base, expr.exp)]
    except SymodmError:
        pass  # a part is singular, but the whole may not be, as in sin(x)/x
    return _by_sympy(expr, x, size)


def _by_sympy(expr: sympy.Expr, x: sympy.Symbol, size: int) -> list[sympy.Expr]:
    singular = NoTaylorSeries(f"the expression has no Taylor series at {x.name} = 0: give a function analytic there")
    if expr.has(*NOT_ANALYTIC):
        raise singular
    try:
        right, left = (sympy.expand(expr.series(x, 0, n, side).removeO()) for n, side in ((size, "+"), (4, "-")))
    except (sympy.PoleError, NotImplementedError, ValueError):
        raise singular from None
    if right.has(sympy.nan, sympy.zoo):
        raise SymodmError(f"sympy cannot expand this expression at {x.name} = 0: give its terms, with an O-term")
    if not (right.is_polynomial(x) and left.is_polynomial(x)):
        _refuse_singular_terms(right, x)
        raise singular
    return _polynomial(right, x, size)


def _polynomial(expr: sympy.Expr, x: sympy.Symbol, size: int) -> list[sympy.Expr]:
    by_power = sympy.collect(sympy.expand(expr), x, evaluate=False)
    return [by_power.get(x**k, sympy.S.Zero) for k in range(size)]
