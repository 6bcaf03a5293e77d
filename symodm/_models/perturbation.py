"""A user's potential, checked and expanded: V(x) about its minimum, or V(r, g) in g and then in powers of r."""

import sympy
from sympy.functions.elementary.hyperbolic import HyperbolicFunction
from sympy.functions.elementary.trigonometric import TrigonometricFunction

from .._kernels import power_series
from .._numbers.conversion import to_sympy
from .._numbers.way_in import measured
from .._runtime.errors import SymodmError, brief
from .._series.from_sympy import taylor_coefficients

#: The highest power of g that may cancel between the numerator and the denominator of V.
_MOST_CANCELLED = 64
#: So many terms are found at once, and serve all the trials at low orders.
_FIRST_DEGREE = 34
#: Functions that are expanded through their derivatives.
_INTEGRALS = (sympy.log, sympy.atan, sympy.asin, sympy.atanh, sympy.asinh, sympy.erf)


class Well:
    """V(x) with a harmonic minimum V(0) = 0, whose terms up to `degree` will be needed."""

    def __init__(self, V: object, x: object, degree: int) -> None:
        self.x = checked_symbol(x, "x")
        self.expr = exact_expression(V)
        self._terms = taylor_terms(self.expr, self.x, min(degree, _FIRST_DEGREE))
        value, slope, half_curvature = self._terms[:3]
        if sympy.simplify(slope) != 0:
            raise SymodmError(f"V has the slope {slope} at {x} = 0: shift {x} so that the minimum lies there")
        if half_curvature.is_positive is False:
            raise SymodmError(
                f"V has no harmonic minimum at {x} = 0, so no bound state at g = 0: "
                "its second derivative there must be positive"
            )
        if sympy.simplify(value) != 0:
            raise SymodmError(f"V(0) = {value} adds V(0)/g to every level, which is no power series: subtract it")
        self.frequency = sympy.sqrt(2 * half_curvature)

    def up_to(self, degree: int) -> list[sympy.Expr]:
        """The Taylor coefficients of V/ω², whose frequency is 1. Its levels F(g) give those of V as ω F(g/ω)."""
        return [v / self.frequency**2 for v in self._expanded(degree)]

    def _expanded(self, degree: int) -> list[sympy.Expr]:
        if len(self._terms) <= degree:
            self._terms = taylor_terms(self.expr, self.x, degree)
        return self._terms[: degree + 1]

    def is_in_sight(self, degree: int) -> bool:
        """Whether every part of V shows in its terms up to this degree."""
        return _is_in_sight(self.expr, self.x, [v != 0 for v in self._expanded(degree)])

    def odd_term(self, degree: int) -> sympy.Expr | None:
        """The first term of an odd power, up to `degree`."""
        if self.expr.xreplace({self.x: -self.x}) == self.expr:
            return None
        for reach in (min(degree, _FIRST_DEGREE), degree):
            for n, v in enumerate(self._expanded(reach)):
                if n % 2 and n > 1 and v != 0:
                    return v * self.x**n
        return None


class Perturbation:
    """V(r, g) = Σ v_kn g**k rⁿ, with a finite number of powers n ≥ −2 at each k."""

    def __init__(self, V: object, r: object, g: object) -> None:
        self.r, self.g, self.expr = checked_symbol(r, "r"), checked_symbol(g, "g"), exact_expression(V)
        if r == g:
            raise SymodmError(f"r and g are both {r}: give two different symbols")
        if not self.expr.has(g):
            raise SymodmError(f"V = {brief(V)} does not depend on {g}: write the coupling into it, as in {g}*{r}")
        self.r = sympy.Symbol(self.r.name, positive=True)
        self.expr = self.expr.xreplace({r: self.r})
        self._terms: list[dict[int, sympy.Expr]] = []

    def up_to(self, order: int) -> list[dict[int, sympy.Expr]]:
        """For each k up to `order`, the v_kn that are not zero, by n."""
        if len(self._terms) <= order:
            self._terms = [self._by_power(c, k) for k, c in enumerate(taylor_terms(self.expr, self.g, order))]
        return self._terms[: order + 1]

    def is_in_sight(self, order: int) -> bool:
        """Whether every part of V shows in its terms up to this order."""
        return _is_in_sight(self.expr, self.g, list(map(bool, self.up_to(order))))

    def _by_power(self, coefficient: sympy.Expr, k: int) -> dict[int, sympy.Expr]:
        r = self.r
        shifted = sympy.expand(coefficient * r**2)
        if not shifted.is_polynomial(r):
            shifted = sympy.expand(sympy.cancel(shifted))
        if not shifted.is_polynomial(r):
            raise SymodmError(
                f"order {k} of V in {self.g} is {brief(coefficient)}, which has no exact perturbation series: "
                f"each order must be a sum of whole powers of {r}, from 1/{r}**2 up"
            )
        return {n - 2: c for (n,), c in sympy.Poly(shifted, r).terms() if c != 0}


def _is_in_sight(expr: sympy.Expr, x: sympy.Symbol, is_present: list[bool]) -> bool:
    """No power of x may lie beyond those that are known, and a function that is no polynomial must reach the last."""
    powers = [part for part in sympy.Add.make_args(expr) if part.is_polynomial(x)]
    if any(sympy.degree(part, x) >= len(is_present) for part in powers):
        return False
    return bool(expr.is_polynomial(x)) or any(is_present[-2:])


def checked_symbol(x: object, name: str) -> sympy.Symbol:
    if not isinstance(x, sympy.Symbol):
        raise SymodmError(f"{name} must be a sympy Symbol, not {brief(x)}")
    return x


def exact_expression(V: object) -> sympy.Expr:
    V = V.as_expr() if isinstance(V, sympy.Poly) else V
    if not isinstance(V, sympy.Expr):
        raise SymodmError(f"V = {brief(V)} is no sympy expression: build one from sympy's symbols")
    return to_sympy(measured(V).value)


def taylor_terms(expr: sympy.Expr, x: sympy.Symbol, order: int) -> list[sympy.Expr]:
    """By closed forms and one quotient where it can be, since sympy's own series is very slow."""
    if expr.has(sympy.Order, sympy.Piecewise):
        return [sympy.expand(c) for c in taylor_coefficients(expr, x, order)]
    start = expr.xreplace({x: sympy.S.Zero})
    if expr.has(*_INTEGRALS) and not (slope := expr.diff(x)).has(*_INTEGRALS) and not start.has(sympy.nan, sympy.zoo):
        return [start, *(c / k for k, c in enumerate(taylor_terms(slope, x, order)[:order], 1))]

    def is_wave(f: sympy.Basic) -> bool:
        return isinstance(f, (TrigonometricFunction, HyperbolicFunction)) and f.args[0].xreplace({x: 0}) == 0

    plain = expr if expr.has(*_INTEGRALS) else expr.replace(is_wave, lambda f: f.rewrite(sympy.exp))
    if (terms := _of_exponentials(plain, x, order)) is not None:
        return terms
    numerator, denominator = map(sympy.expand_multinomial, plain.as_numer_denom())
    try:
        cancelled = _valuation(denominator, x)
        above, below = (_of_part(part, x, order + cancelled) for part in (numerator, denominator))
    except SymodmError:
        return [sympy.expand(c) for c in taylor_coefficients(expr, x, order)]
    if any(sympy.simplify(c) != 0 for c in above[:cancelled]):
        raise SymodmError(f"V = {brief(expr)} has a pole at {x} = 0: give a function analytic there")
    if not denominator.has(x):
        return [sympy.expand(c / denominator) for c in above]
    return power_series.quotient(above[cancelled:], below[cancelled:])


def _of_part(expr: sympy.Expr, x: sympy.Symbol, order: int) -> list[sympy.Expr]:
    return _of_exponentials(expr, x, order) or taylor_coefficients(expr, x, order)


def _of_exponentials(expr: sympy.Expr, x: sympy.Symbol, order: int) -> list[sympy.Expr] | None:
    """The coefficients of a sum of terms c xᵐ exp(bx), or None if `expr` is no such sum."""
    columns: list[list[sympy.Expr]] = [[] for _ in range(order + 1)]
    for term in sympy.Add.make_args(sympy.expand(expr)):
        c, factors = term.as_independent(x, as_Add=False)
        waves = [factor for factor in sympy.Mul.make_args(factors) if isinstance(factor, sympy.exp)]
        b = sympy.Add(*(wave.args[0] / x for wave in waves))
        one, m = (factors / sympy.Mul(*waves)).as_coeff_exponent(x)
        if one != 1 or not (m.is_Integer and m >= 0) or b.has(x):
            return None
        for k, column in enumerate(columns[m:] if waves else columns[m : m + 1], 1):
            column.append(c)
            c = c * b / k
    return [sympy.expand(sympy.Add(*column)) for column in columns]


def _valuation(expr: sympy.Expr, x: sympy.Symbol) -> int:
    for reach in (0, 4, _MOST_CANCELLED):
        for n, c in enumerate(_of_part(expr, x, reach)):
            if sympy.simplify(c) != 0:
                return n
    raise SymodmError(f"{brief(expr)} vanishes too fast at {x} = 0")
