"""A term ε_n of the expansion about g = ∞ as a quantity, from the approximants in λ expanded about λ = 1.

For a view, F = h**β Σ f_j h**(−j/α). With y = 1−λ and z = (ρ/h)**(1/α) = y (1−y)**(−1/α), Lagrange's inversion makes
the coefficient of zʲ in yⁱ (1−y)**(−β) that of y**(j−i) in (1−y)**(j/α − 1 − β) (1 − y + y/α).
"""

from dataclasses import dataclass
from itertools import accumulate
from operator import mul

import numpy as np
from gmpy2 import mpfr, mpq

from .._approximants.algebraic import AlgebraicInLambda, degrees
from .._approximants.family import Bundle, Family, Orders
from .._approximants.odm_pade import InLambda, ODMPade, PadeInLambda, pade_families
from .._numbers.arrays import Array, Reals
from .._numbers.conversion import Scalar, rounded
from .._numbers.coupling import Point, coupling, phase
from .._numbers.points import Points
from .._numbers.precision import Number, log_size
from .._readings.view import View
from .._readings.viewing import views
from .._series.series import Series
from .consensus import settled
from .ensemble import Ensemble
from .policy import DEFAULT, Policy
from .quantity import LinearQuantity
from .sum import Sum

INFINITY = coupling("inf")


@dataclass(frozen=True)
class StrongTerm(LinearQuantity):
    """ε_n, one of so many `terms`, which share their work."""

    n: int
    terms: int

    takes_doubles = False

    def values(self, bundle: Bundle[Family], g: Points, orders: Orders, sample: int = 0) -> Array:
        def at(point: Point) -> list[list[Number]]:
            return [self._of(family, rho, point, orders, sample) for family, rhos in bundle for rho in rhos]

        return g.cast(list(map(at, g.each)))

    def in_view(self, view: View) -> tuple[int, int, Scalar]:
        """Which f_j of the view it is, how many of those are made, and what must be added."""
        return int(place_in(view, self.n)), int(place_in(view, self.terms - 1)) + 1, fixed_part(view, self.n)

    def _of(self, family: Family, rho: mpq, g: Point, orders: Orders, sample: int) -> list[Number]:
        assert isinstance(family, InLambda)
        view, (alpha, beta) = family.view, family.exponents()
        (j, size, constant), h = self.in_view(view), view.point(g)
        exponent = j / alpha - 1 - beta
        binomial = list(accumulate(range(j), lambda c, i: c * (i - exponent) / (i + 1), initial=mpq(1)))
        weights = [mpfr(c + (1 / alpha - 1) * lower) for c, lower in zip(binomial, [0, *binomial])][::-1]
        scale = view.line(g)[0] * mpfr(rho) ** (j / alpha - beta) * phase(-h.turn * j / alpha)
        expansions = family.about_one(rho, h, orders, size, sample)
        return [scale * sum(map(mul, series, weights)) + rounded(constant) for series in expansions]

    def log_gain(self, view: View, g: Points) -> Reals:
        """A term is at most about a decade less certain than the one before, in the units of the action."""
        return np.full(len(g), float(place_in(view, self.n)) * (1 + log_size(view.action) / float(view.alpha or 1)))

    def log_cancelled(self, view: View, g: Points) -> Reals:
        return np.full(len(g), log_size(rounded(fixed_part(view, self.n))))


def coefficient_sum(s: Series, n: int, terms: int, policy: Policy = DEFAULT) -> Sum:
    """The sum for ε_n, one of so many `terms`. The series has its α and β."""
    families = pade_families(ODMPade(), [view for view in strong_forms(s) if place_in(view, n).denominator == 1])
    ensemble = Ensemble(tuple(families), policy, algebraic=_algebraic, quantity=StrongTerm(n, terms))
    return settled(ensemble, [INFINITY], None)[0]


def strong_forms(s: Series) -> list[View]:
    """The views that have an expansion about infinity of their own."""
    return [view for view in views(s) if view.reaches_infinity and view.alpha]


def place_in(view: View, n: int) -> mpq:
    """Which coefficient of the view's own expansion ε_n is. It is none of them if this is no whole number."""
    return mpq(n) * view.alpha / view.stride / view.whole_knowledge.alpha


def fixed_part(view: View, n: int) -> Scalar:
    """The part of ε_n that the offset or the constant of an equivalent form supplies."""
    alpha, beta = view.whole_knowledge.alpha, view.whole_knowledge.beta
    assert alpha is not None and beta is not None
    return -view.offset * int(n == alpha * (beta - view.power)) + view.constant * int(n == alpha * beta)


def _algebraic(pade: PadeInLambda) -> list[AlgebraicInLambda]:
    """They keep the standard mapping, for which the inversion above holds."""
    return [AlgebraicInLambda(pade.view, pade.mapping, pade.gamma, degree) for degree in degrees(pade.view.order)]
