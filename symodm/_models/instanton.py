"""What follows for a model's series from its potential: the exponents at large g by scaling, the action by tunnelling.

A value is given only where it follows whatever the parameters turn out to be.
"""

import math
from dataclasses import replace

import sympy
from gmpy2 import mpq

from .._numbers.conversion import Scalar, scalar
from .._series.knowledge import MAX_PARAMETER, EquivalentForm, Knowledge
from .coulomb import Atom
from .oscillator import growth
from .perturbation import Perturbation, Well

_HALF = sympy.S.Half


def bounce(power: int) -> Scalar:
    """A = S**m, where S is the action of the bounce in x²/2 − c xᴺ at the oscillator's c for g = −1."""
    p = sympy.Rational(2, power - 2)
    action = (sympy.sqrt(sympy.pi) * sympy.gamma(1 + p) / (2 * sympy.gamma(p + 3 * _HALF))) ** growth(power)
    return scalar(action * (sympy.factorial(power) ** 2 / 4 if power % 2 else _HALF))


def of_well(V: Well) -> Knowledge:
    """For a polynomial of degree N, E ~ g**((N−2)/(N+2)), and its term xⁿ is smaller by g**(−2(N−n)/(N+2)).

    Those odd in N − n enter in pairs, by parity. The level at large g continues that at small g if the well is
    the lowest, or if one power perturbs it: any sign or phase of that power only turns g.
    """
    if not V.expr.is_polynomial(V.x) or V.expr.getO() is not None:
        return Knowledge()
    v = {n: c for (n,), c in sympy.Poly(V.expr, V.x).terms() if n > 1}
    degree = max(v)
    if not 2 < degree <= MAX_PARAMETER or not v[degree].is_number:
        return Knowledge()
    actions = _quartic_actions(v) if degree <= 4 and all(c.is_number for c in v.values()) else []
    known = Knowledge(growth=mpq(1)).with_actions(actions)
    if len(v) > 2 and not _is_lowest(v):
        return known
    gap = math.gcd(*(degree - n for n in v))
    alpha = mpq(degree + 2, 2 * (gap if degree % 2 or gap % 2 == 0 else 2 * gap))
    # Shifting x to the point of inflection splits V there, over g, off a cubic's levels.
    offset = -2 * v[2] ** 3 / (27 * v[3] ** 2) if degree == 3 else sympy.nan
    forms = (EquivalentForm(scalar(offset), 1, mpq(5, 4)),) if offset.is_Rational else ()
    return replace(known, alpha=alpha if alpha > 1 else None, beta=mpq(degree - 2, degree + 2), forms=forms)


def _is_lowest(v: dict[int, sympy.Expr]) -> bool:
    """Whether V > 0 at every x ≠ 0."""
    if all(n % 2 == 0 and c.is_number and c.is_positive for n, c in v.items()):
        return True
    if not all(c.is_Rational for c in v.values()):
        return False
    return sympy.Poly({(n - 2,): c for n, c in v.items()}, sympy.Dummy()).count_roots() == 0


def _quartic_actions(v: dict[int, sympy.Expr]) -> list[Scalar]:
    """A = −2 ∫ √(2V) dx up to the nearest turning point of V = v_2 x² (1 + p x + c x²), or to each of a complex pair.

    An imaginary p becomes real by turning x to ix, which changes the sign of g.
    """
    square, c, unit = (v.get(3, 0) / v[2]) ** 2, v.get(4, 0) / v[2], -2 * sympy.sqrt(2 * v[2])
    if not (square.is_real and c.is_real):
        return []
    if square < 0:
        square, c, unit = -square, -c, -unit
    if c == 0:
        return [scalar(unit * 4 / (15 * square))]
    p, root = sympy.sqrt(square), sympy.sqrt(abs(c))
    if square in (0, 4 * c):
        angles = [sympy.S.Zero]
    elif square > 4 * c:
        angles = [(sympy.atanh if c > 0 else sympy.atan)(2 * root / p)]
    else:
        angles = [sympy.atanh(p / (2 * root)) + side * sympy.I * sympy.pi / 2 for side in (1, -1)]
    areas = ((3 * square - 8 * c) / 24 + p * (4 * c - square) * angle / (16 * root) for angle in angles)
    return [scalar(sympy.expand(unit * area / c**2)) for area in areas]


def of_atom(V: Perturbation, atom: Atom) -> Knowledge:
    """For V = V(r, 0) + c g rᵖ with p ≥ 1, E ~ g**(2/(p+2)), and the Coulomb term is smaller by g**(−1/(p+2)).

    At g < 0 the level, of energy −κ²/2, decays at the rate exp(−(A/|g|)**(1/p)): its coefficients grow like (pk)!.
    """
    if not V.expr.is_polynomial(V.g) or V.expr.getO() is not None or sympy.degree(V.expr, V.g) != 1:
        return Knowledge()
    terms = V.up_to(1)[1]
    power = max(terms)
    if not 0 < power <= MAX_PARAMETER - 2 or len(terms) > 1 or not terms[power].is_number:
        return Knowledge()
    kappa, inverse = atom.charge / atom.principal, sympy.Rational(1, power)
    barrier = kappa * sympy.sqrt(sympy.pi) * sympy.gamma(1 + inverse) / sympy.gamma(3 * _HALF + inverse)
    action = barrier**power * kappa**2 / (2 * terms[power])
    real = terms[power].is_real and atom.charge.is_number
    return Knowledge(mpq(power + 2), mpq(2, power + 2), scalar(action) if real else None, mpq(power))
