"""The differential approximants of one shape to a series, and how well they foretell its own last terms."""

import math
from collections.abc import Sequence
from functools import cached_property
from itertools import islice, takewhile
from typing import NamedTuple

import gmpy2
from gmpy2 import mpfr, mpq

from .._numbers.precision import Number, current_bits, log2_abs, working
from .differential_equation import Equation, Equations
from .growth import Growth

#: An equation is confirmed once it has foretold so many terms exactly.
CONFIRMING = 3
#: The share of a full degree that P has.
DEGREES_OF_P = (1.0, 0.5, 0.0)


class Shape(NamedTuple):
    """An equation of this `rank` for f = Σ c_k z**k / (growth·k)!. `free` is one of `DEGREES_OF_P`."""

    growth: int | mpq
    rank: int
    free: float

    def shift(self, order: int) -> int:
        """How much lower the degree of P is than those of the Q_i."""
        return order + 1 if not self.free else math.ceil((1 - self.free) * order / (self.rank + 2))


class Transform:
    """f(z) = Σ c_k z**k / (growth·k)! = size · Σ terms[k] (z / unit)**k, at the working precision."""

    def __init__(self, coefficients: Sequence[Number], growth: int | mpq) -> None:
        self._growth = growth
        transform = [c / self._factorial(k) for k, c in enumerate(coefficients)]
        self.unit, self.size, [self.terms] = in_units([transform])
        sizes = list(map(log2_abs, self.terms))
        #: log₂ of each term, or of what its neighbours suggest if it is small by chance.
        self.envelope = [
            max(size, *(x - 3 for x in sizes[max(k - 2, 0) : k]), -current_bits() / 2) for k, size in enumerate(sizes)
        ]

    def unit_of(self, k: int) -> mpfr:
        """c_k / terms[k]."""
        return self.size * self._factorial(k) / self.unit**k

    def _factorial(self, k: int) -> mpfr:
        n = self._growth * k
        return mpfr(gmpy2.fac(int(n))) if n == int(n) else gmpy2.gamma(mpfr(n + 1))


class Fit:
    """The equations of a transform in z / unit, at the working precision."""

    def __init__(self, transform: Transform, shape: Shape) -> None:
        self.shape, self.order, self.bits = shape, len(transform.terms) - 1, current_bits()
        self.transform, self.unit, self.size, self.terms = transform, transform.unit, transform.size, transform.terms
        self._equations = Equations(self.terms, shape.rank, shape.shift(self.order))
        self._misses: dict[int, float] = {}

    def equation(self, order: int) -> Equation:
        """The equation that the terms up to this order obey."""
        return self._last_equation if order == self.order else self._equations[order]

    @cached_property
    def _last_equation(self) -> Equation:
        """The equation of the full order, or the one before if the spare terms confirmed that and the two differ.

        They can differ behind an odd term.
        """
        last = self._equations[self.order]
        if not self.is_confirmed:
            return last
        before = self._equations[self.order - 1]
        with working(self.bits):
            pairs = islice(zip(last.terms(self.terms), before.terms(self.terms)), CONFIRMING)
            is_another = any(log2_abs(a - b) > -self.bits / 4 for a, b in pairs)
        return before if is_another else last

    def foretold(self, order: int, count: int = 1) -> list[Number]:
        """The next c_k, from those up to `order`."""
        with working(self.bits):
            found = islice(self.equation(order).terms(self.terms[: order + 1]), count)
            return [c * self.transform.unit_of(k) for k, c in enumerate(found, order + 1)]

    def miss(self, k: int) -> float:
        """log₂ of the relative error with which term k was foretold."""
        if k not in self._misses:
            with working(self.bits):
                guess = next(self.equation(k - 1).terms(self.terms[:k]))
                error = log2_abs(guess - self.terms[k]) - self.transform.envelope[k]
            self._misses[k] = max(error, -self.bits / 2) if error < math.inf else math.inf
        return self._misses[k]

    def holds_within(self, errors: Sequence[mpfr], order: int) -> bool:
        """Whether the equation of this order gives each later c_k from those before, to within errors[k]."""
        with working(self.bits):
            return all(
                abs(next(self.equation(order).terms(self.terms[:k])) - self.terms[k]) * self.transform.unit_of(k)
                <= errors[k]
                for k in range(order + 1, self.order + 1)
            )

    @cached_property
    def spare(self) -> int:
        """How many of the last terms were foretold exactly."""
        return len(list(takewhile(lambda k: self.miss(k) <= -self.bits / 2, range(self.order, 0, -1))))

    @property
    def is_confirmed(self) -> bool:
        return self.spare >= CONFIRMING

    def skill(self, order: int) -> float:
        """About the bits with which it has foretold the terms up to `order`. Shapes with one equation are level."""
        weights = zip((3, 2, 1), range(order, 0, -1))
        return round(-sum(weight * min(self.miss(k), 4) for weight, k in weights) / 6, 6)


def in_units(samples: Sequence[Sequence[Number]]) -> tuple[mpfr, mpfr, list[list[Number]]]:
    """Units for z and for f in which the terms are at most 1 and fall slowly, and the samples in those units."""
    unit = gmpy2.exp2(mpfr(Growth(samples[0]).log_outline, 20))
    size = max(abs(c) * unit**k for k, c in enumerate(samples[0])) or mpfr(1)
    return unit, size, [[c * unit**k / size for k, c in enumerate(terms)] for terms in samples]
