"""Approximants to one coefficient f_j of F = h**β Σ f_j h**(−j/α), from those in λ expanded about λ = 1.

With y = 1−λ and z = (ρ/h)**(1/α) = y (1−y)**(−1/α), Lagrange's inversion makes the coefficient of zⁿ in
yʲ (1−y)**(−β) that of y**(n−j) in (1−y)**(n/α − 1 − β) (1 − y + y/α).
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate
from operator import mul

import numpy as np
from gmpy2 import mpfr, mpq

from .._kernels.hermite_pade import about_one
from .._numbers.arrays import Reals
from .._numbers.conversion import Scalar, rounded
from .._numbers.coupling import Point, phase
from .._numbers.points import Points
from .._numbers.precision import NOTHING, Number, current_bits
from .._runtime.cache import cached
from .algebraic import AlgebraicInLambda
from .family import OneByOne, Orders, Parameter, Parameters
from .odm_pade import InLambda, PadeInLambda


@dataclass(frozen=True)
class Coefficient:
    """Its `place` j, how many are made together, and a constant to add."""

    place: int
    size: int
    constant: Scalar

    def of(self, family: InLambda, rho: mpq, h: Point, expansions: Sequence[Sequence[Number]]) -> list[Number]:
        """The coefficient for each of the Taylor series of φ in y."""
        alpha, beta = family.exponents()
        exponent = self.place / alpha - 1 - beta
        binomial = list(accumulate(range(self.place), lambda c, i: c * (i - exponent) / (i + 1), initial=mpq(1)))
        weights = [mpfr(c + (1 / alpha - 1) * lower) for c, lower in zip(binomial, [0, *binomial])][::-1]
        scale = mpfr(rho) ** (self.place / alpha - beta) * phase(-h.turn * self.place / alpha)
        return [scale * sum(map(mul, series, weights)) + rounded(self.constant) for series in expansions]


@dataclass(frozen=True, eq=False)
class PadeCoefficient(OneByOne, PadeInLambda):
    coefficient: Coefficient = Coefficient(0, 1, mpq(0))

    def at_one(self, parameter: Parameter, h: Point, orders: Orders, sample: int) -> list[Number]:
        mapped, size = self.at(parameter, sample), self.coefficient.size

        def compute() -> list[list[Number]]:
            divided, fraction = mapped.fraction()
            return list(map(divided.restore_about_one, map(fraction.about_one(size), orders)))

        key = ("about one", mapped, size, orders, current_bits())
        return self.coefficient.of(self, parameter, h, cached(key, compute, size * len(orders), current_bits()))


@dataclass(frozen=True, eq=False)
class AlgebraicCoefficient(OneByOne, AlgebraicInLambda):
    coefficient: Coefficient = Coefficient(0, 1, mpq(0))

    def at_one(self, parameter: Parameter, h: Point, orders: Orders, sample: int) -> list[Number]:
        size = self.coefficient.size

        def compute() -> list[list[Number]]:
            branches, divided = self.branches((parameter,), Points([h]), sample), self.at(parameter, sample).divided()
            pairs = zip(branches.equations(0, orders), branches.roots(orders)[0, 0])
            return [divided.restore_about_one(about_one(equation, x, size)) for equation, x in pairs]

        key = ("about one", self.at(parameter, sample), self.degree, size, orders, current_bits())
        return self.coefficient.of(self, parameter, h, cached(key, compute, size * len(orders), current_bits()))

    def branch_error(self, parameters: Parameters, h: Points) -> Reals:
        return np.where(super().branch_error(parameters, h) > NOTHING / 2, np.inf, NOTHING)
