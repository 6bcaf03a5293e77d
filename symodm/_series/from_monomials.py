"""A sympy expression as a sum of monomials c · g**p, where p is rational and c may hold powers of log g."""

import math
from collections import defaultdict

import sympy
from gmpy2 import mpq

from .._numbers.conversion import scalar
from .._runtime.errors import SymodmError, brief, checked_order
from .data import LOG, WHOLE, Powers
from .from_sympy import NOT_ANALYTIC, NoTaylorSeries, about_zero, taylor_coefficients
from .general import checked_count, powers_for

#: The search for the leading power of a function ends at this power.
_LATEST_START = 16


def expansion(expr: object, variable: object, order: int | None) -> tuple[list[sympy.Expr], Powers]:
    """The terms 0 … order of an expression in the variable, and their powers, as `Series.from_expr` takes them."""
    try:
        return taylor_coefficients(expr, variable, order), WHOLE
    except NoTaylorSeries:
        body, t, remainder = about_zero(expr, variable)
        if (found := _with_its_end(body, t, remainder, order)) is None:
            raise
    terms, end = found
    if not (terms := {p: c for p, c in terms.items() if p < end}):
        raise SymodmError(f"the O-term leaves no power of {t.name} known: expand further")
    powers = powers_for(terms)
    known = math.ceil((end - powers.lowest) / powers.step) if end < math.inf else None
    if order is not None and known is not None and checked_order(order) >= known:
        raise SymodmError(f"order {order} is beyond the O-term of the expression: give at most {known - 1}")
    count = (known or (max(terms) - powers.lowest) / powers.step + 1) if order is None else checked_order(order) + 1
    return [terms.get(powers.of(k), sympy.S.Zero) for k in range(checked_count(count))], powers


def monomials(expr: sympy.Expr, g: sympy.Symbol) -> dict[mpq, sympy.Expr] | None:
    """The factor of each power of g, with LOG for its logarithm, or None if the expression is no such sum."""
    if any(part.has(g) for part in expr.atoms(*NOT_ANALYTIC)):
        return None
    x, found = sympy.Dummy(positive=True), defaultdict[mpq, sympy.Expr](lambda: sympy.S.Zero)
    positive = expr.xreplace({g: x}).replace(lambda p: p.is_Pow and p.exp.is_Float, _with_a_rational_exponent)
    for term in sympy.Add.make_args(sympy.expand(positive).xreplace({sympy.log(x): LOG})):
        factor, power = term.as_coeff_exponent(x)
        if factor.has(x) or not power.is_Rational or not factor.is_polynomial(LOG):
            return None
        found[scalar(power)] += factor
    return dict(found)


def with_its_logs(x: object) -> object:
    """A coefficient with LOG for log g, if it holds a symbol called g in logarithms alone. Anything else as it is."""
    symbols = [g for g in x.free_symbols if g.name == "g"] if isinstance(x, sympy.Expr) and x.has(sympy.log) else []
    found = monomials(x, symbols[0]) if len(symbols) == 1 else None
    return found[mpq(0)] if found and found.keys() == {0} else x


def _with_a_rational_exponent(power: sympy.Expr) -> sympy.Expr:
    """x**0.5 is x**(1/2), and x**(1/3) in Python's floats is that too."""
    return power.base ** sympy.nsimplify(power.exp, rational=True)


def _with_its_end(
    body: sympy.Expr, t: sympy.Symbol, remainder: sympy.Expr | None, order: int | None
) -> tuple[dict[mpq, sympy.Expr], mpq | float] | None:
    """The monomials and the first power that is unknown, or None if the expression has no such expansion."""
    terms = monomials(body, t)
    if remainder is not None:
        size = monomials(remainder, t)
        return (terms, min(size)) if terms and size else None
    if terms:
        return terms, math.inf
    if order is None:
        raise SymodmError(f"{brief(body)} is no sum of powers of {t.name}: give the order to expand it to")
    if not (start := _expanded(body, t, 2) or _expanded(body, t, _LATEST_START)):
        return None
    end = math.floor(powers_for(start).of(order)) + 1
    return (terms, end) if (terms := _expanded(body, t, max(end, 2))) else None


def _expanded(body: sympy.Expr, t: sympy.Symbol, end: int) -> dict[mpq, sympy.Expr] | None:
    """The monomials below a power, as sympy finds them for positive t."""
    if body.has(*NOT_ANALYTIC):
        return None
    x = sympy.Dummy(positive=True)
    try:
        found = monomials(body.xreplace({t: x}).series(x, 0, end).removeO(), x)
    except (sympy.PoleError, NotImplementedError, ValueError):
        return None
    return found and {p: c for p, c in found.items() if c != 0}
