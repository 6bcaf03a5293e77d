"""Levin's u transformation and Weniger's δ, which model the remainder of the partial sums s_j.

Both are Σ_j w_j s_j / ω_j divided by Σ_j w_j / ω_j, for j = 0 … k, with the terms a_j of the series and

    Levin:    w_j = (−1)ʲ C(k, j) (n+j+1)**(k−1),    ω_j = (n+j+1) a_j,
    Weniger:  w_j = (−1)ʲ C(k, j) (n+j+1)_(k−1),     ω_j = a_(j+1).

Terms that are zero are left out of the sequence. One that is far smaller than its neighbours would tie the
result to its own partial sum at every order, so the sequence starts behind the last such term, at n. That is no help
if the terms pass smoothly through zero: the result then settles on the partial sum at that place, wherever it starts.
"""

import math
from abc import abstractmethod
from bisect import bisect_right
from collections.abc import Hashable
from dataclasses import dataclass

import gmpy2
import numpy as np
from gmpy2 import mpfr, mpz

from .._kernels.growth import Growth
from .._numbers.arrays import Array, cast, powers_of, weighted_sum
from .._numbers.coupling import Point
from .._numbers.points import Points
from .._numbers.precision import NOTHING, Number, current_bits, working
from .._readings.without_values import divided_in_g
from .._runtime.cache import cached
from .family import Family, Orders, Parameters

#: A term counts as far smaller if it lies so many bits below the line through its neighbours.
_DIP_BITS = 4


@dataclass(frozen=True, eq=False)
class _Transformation(Family):
    lineage = "sequence"

    @property
    def bundle(self) -> Hashable:
        return self.view

    @abstractmethod
    def remainders(self, terms: Array) -> Array: ...

    @abstractmethod
    def weight(self, j: int, k: int) -> mpz: ...

    def approximants(self, parameters: Parameters, h: Points, orders: Orders, sample: int) -> Array:
        divided, z = divided_in_g(self.view, sample), h.power()
        present = [k for k, c in enumerate(divided.terms) if c != 0] or [0]

        def summands() -> tuple[Array, Array]:
            terms = np.ascontiguousarray((h.cast(divided.terms) * powers_of(z, self.view.order))[:, present])
            return terms, np.cumsum(terms, axis=-1)

        terms, sums = h.shared(("partial sums", self.view, sample, current_bits()), summands)
        start = cached(("dips", self.view), lambda: _behind_last_dip(divided_in_g(self.view, 0).terms), 1, 0)
        inverses = 1 / self.remainders(terms)[:, start:]
        scaled = sums[:, start : start + inverses.shape[1]] * inverses

        def value(order: int) -> Array:
            count = bisect_right(present, order)
            k = count - 1 - (len(present) - inverses.shape[1])
            if k < 1:
                return sums[:, count - 1] if count else h.cast([mpfr(0)] * len(h))
            weights = self._weights(start, k, h.in_doubles)
            top, bottom = (weighted_sum(x[:, : k + 1], weights) for x in (scaled, inverses))
            return np.asarray(top / bottom)

        found = {order: value(order) for order in set(orders)}
        return divided.restore(z, np.array([found[order] for order in orders]).T[:, None])

    def obstacle(self, h: Point) -> str | None:
        # Without recent terms the transformation stands still, which would pass for convergence.
        if not any(self.view.coarse[-2:]):
            return f"{self.name} needs a series whose last terms are not zero: use 'pade' or 'auto'"
        return super().obstacle(h)

    def branch_error(self, parameters: Parameters, h: Points) -> float:
        return math.inf if cached(("crossing", self.view), lambda: _crosses_zero(self.view.coarse), 1, 0) else NOTHING

    def _weights(self, start: int, k: int, in_doubles: bool) -> Array:
        def compute() -> Array:
            weights = [mpfr((-1) ** j * gmpy2.comb(k, j) * self.weight(start + j, k)) for j in range(k + 1)]
            return cast(weights, in_doubles)

        return cached((self.name, start, k, in_doubles, current_bits()), compute, k, current_bits())


def _behind_last_dip(terms: list[Number]) -> int:
    """n, counted among the terms that are not zero."""
    return max((n for n, bend in enumerate(Growth(terms).bends(), 2) if bend < -_DIP_BITS), default=0)


def _crosses_zero(terms: list[Number]) -> bool:
    """Whether the later terms do, or soon will. At a distance d from a zero, 1 − a_(j−1) a_(j+1) / a_j² is 1/d²."""
    with working(64):
        near = [(1 - a * c / b**2).real if b != 0 else 0 for a, b, c in zip(terms, terms[1:], terms[2:])]
    later = near[max(len(terms) // 3 - 2, 0) :]
    return any(a < b < c > len(terms) ** -2 for a, b, c in zip(later, later[1:], later[2:]))


class Weniger(_Transformation):
    name = "weniger"

    def remainders(self, terms: Array) -> Array:
        return terms[:, 1:]

    def weight(self, j: int, k: int) -> mpz:
        return gmpy2.comb(j + k - 1, j)


class Levin(_Transformation):
    name = "levin"

    def remainders(self, terms: Array) -> Array:
        return terms * np.arange(1, terms.shape[1] + 1).astype(terms.dtype)

    def weight(self, j: int, k: int) -> mpz:
        return mpz(j + 1) ** (k - 1)
