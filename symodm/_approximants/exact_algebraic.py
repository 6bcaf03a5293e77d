"""Exact algebraic (Hermite–Padé) approximants: Σ_(j=0…d) Q_j(z) φ**j = O(z**(K+1)).

Either z = g and φ = E, or z = λ with g = ρ ζ(λ) and φ = (1−λ)**(αβ) E.
"""

from collections import deque
from dataclasses import dataclass
from functools import cached_property
from operator import mul

import mpmath
import sympy
from gmpy2 import mpfr

from .._kernels.power_series import whole_product
from .._kernels.roots import isolate
from .._numbers.conversion import Scalar, scalar, tidy, to_mpmath, to_sympy
from .._numbers.precision import bits_for, working
from .._numbers.way_in import rational
from .._odm.mapping_choice import checked_mapping, lam
from .._odm.polynomial import own_mapping
from .._runtime.errors import SymodmError, brief, checked_digits, whole_number
from .._series.parameters import require_free_names, variable
from .._series.series import Series, SeriesLike, as_series, content, taken_as_exact
from .exact_relation import ExactApproximant, ExactTerms, degrees_of, is_short, without_a_power

_HIGHEST_DEGREE = 20
_E = sympy.Symbol("E")


@dataclass(frozen=True, repr=False, eq=False)
class AlgebraicApproximant(ExactApproximant):
    """The equation Σ Q_j (prefactor · E)**j = 0, which the series obeys up to and including `order`.

    `polynomials` are Q_0 … Q_d: coprime sympy polynomials in g, or in `lam`. `prefactor` is 1, or (1−λ)**(αβ).
    """

    polynomials: tuple[sympy.Poly, ...]
    prefactor: sympy.Expr
    order: int

    def as_expr(self) -> sympy.Expr:
        """The left side of the equation, in the symbol E."""
        return sympy.Add(*(q.as_expr() * (self.prefactor * _E) ** j for j, q in enumerate(self.polynomials)))

    @cached_property
    def discriminant(self) -> sympy.Poly:
        """The polynomial that vanishes where two solutions meet."""
        terms = {(j, k): c for j, q in enumerate(self.polynomials) for (k,), c in q.terms()}
        first = self.polynomials[0]
        return sympy.Poly(sympy.Poly(terms, _E, first.gen, domain=first.domain).discriminant(), first.gen)

    def branch_points(self, digits: int = 30) -> list[mpmath.mpf | mpmath.mpc]:
        """The distinct zeros of the discriminant as mpmath numbers, nearest first. Many are spurious."""
        bits = bits_for(checked_digits(digits)) + 8
        if self.discriminant.is_zero:
            raise SymodmError("two solutions of the equation agree everywhere: lower the degree, or raise the order")
        zeros = dict.fromkeys(isolate([scalar(c) for c in self.discriminant.all_coeffs()[::-1]]))
        with working(64):
            ranked = sorted(zeros, key=lambda zero: mpfr(abs(zero.estimate), 40))
        return [to_mpmath(zero.to(bits)) for zero in ranked]

    def __repr__(self) -> str:
        text = f"{self.as_expr()} = 0" if is_short(self.polynomials) else degrees_of(self.polynomials)
        return f"AlgebraicApproximant({text}, order={self.order})"


def algebraic(
    s: SeriesLike,
    degree: int = 2,
    order: int | None = None,
    *,
    rho: object = None,
    mapping: str | sympy.Expr = "standard",
) -> AlgebraicApproximant:
    """The exact equation of this degree in E that the series obeys, with polynomials as low as they can be.

    They are polynomials in g, or in λ if a rational `rho` is given. `mapping` is as for `polynomial`. Degree 1
    is Padé's approximant. An algebraic function gives its own equation, so degrees may come out lower.

    The answer has `polynomials`, `as_expr()`, `discriminant` and `branch_points(digits)`.

    >>> import symodm as so
    >>> catalan = so.algebraic(so.Series([1, 1, 2, 5, 14, 42, 132]))
    >>> catalan
    AlgebraicApproximant(E**2*g - E + 1 = 0, order=6)
    >>> catalan.branch_points()
    [mpf('0.25')]
    """
    s = taken_as_exact(as_series(s, order))
    degree = whole_number(degree, "degree", 1, _HIGHEST_DEGREE)
    if s.order + 1 < degree:
        raise SymodmError(f"too few coefficients: degree {degree} needs a series of order {degree - 1} or more")
    if rho is None and checked_mapping(mapping) != "standard":
        raise SymodmError("a mapping needs rho: give a positive rational, as in rho='1/10'")
    z = variable(content(s)) if rho is None else lam
    terms, prefactor = (list(content(s).terms), sympy.S.One) if rho is None else _in_lambda(s, rho, mapping)
    require_free_names(content(s), _E, z)
    exact = ExactTerms(terms)
    powers = [[exact.one, *[exact.one - exact.one] * s.order], exact.terms]
    while len(powers) <= degree:
        powers.append(whole_product(powers[-1], exact.terms))
    series = [[c * exact.denominator ** (degree - j) for c in power] for j, power in enumerate(powers)]
    [last] = deque(exact.relations(series, "exact algebraic approximant"), maxlen=1)
    relation, shared = without_a_power(exact.completed(last[0], series, s.order))
    return AlgebraicApproximant(tuple(exact.polynomials(relation, z)), prefactor, s.order - shared)


def _in_lambda(s: Series, rho: object, mapping: str | sympy.Expr) -> tuple[list[Scalar], sympy.Expr]:
    """The P_k(ρ), and (1−λ)**(αβ)."""
    if (exact := rational(rho, "rho")) <= 0:
        raise SymodmError(f"rho = {brief(rho)} is not positive: give a positive rational")
    chosen, gamma = own_mapping(s, mapping)
    scaled = [to_sympy(c) * to_sympy(exact**n) for n, c in enumerate(content(s).terms)]
    sums = (sympy.Add(*map(mul, scaled, map(to_sympy, row))) for row in chosen.rows(gamma, s.order))
    return [tidy(p) for p in sums], (1 - lam) ** to_sympy(gamma)
