"""Many integer series times one shared series, all of them revealed a term at a time.

Terms are grouped in blocks of b. The product of two blocks needs 2b − 1 multiplications of values at
the points 0, ±1, … ±(b−1), where the schoolbook needs b². Interpolation, the costly half of this Toom
scheme, is transposed onto the shared series and so done once. Each other series only evaluates.
"""

import math
from collections.abc import Sequence
from operator import add, mul, sub

import gmpy2
from gmpy2 import mpz


class SharedFactor:
    """The series e that multiplies all the others. Append its terms to `terms` as they become known."""

    def __init__(self, block: int) -> None:
        self.terms: list[mpz] = []
        self.block = block
        self.powers = [[mpz(t) ** r for r in range(block)] for t in range(1, block)]
        self.denominator = gmpy2.fac(2 * block - 2)
        self._lagrange = _lagrange_basis([0, *range(1, block), *range(-1, -block, -1)], self.denominator)
        self._windows: list[list[mpz]] = [[] for _ in self._lagrange]
        self._ready = 0

    def windows(self, q: int) -> list[list[mpz]]:
        """For each point, the transforms of e around the terms qb, (q−1)b, … b, using only terms below qb."""
        b = self.block
        while self._ready < q:
            self._ready += 1
            start = (self._ready - 1) * b
            complete, partial = self.terms[max(start - b + 1, 0) : start + b], self.terms[start + 1 : start + b]
            for window, basis in zip(self._windows, self._lagrange):
                window[:1] = [_dot(basis, partial), _dot(basis, complete)] if start else [_dot(basis, partial)]
        return self._windows


class OnlineProduct:
    """One series x, and the terms of e · x."""

    def __init__(self, shared: SharedFactor) -> None:
        self._shared = shared
        self._first: list[mpz] = []
        self._current: list[mpz] = []
        self._values: list[list[mpz]] = [[] for _ in range(2 * shared.block - 1)]
        self._earlier: list[mpz] = []

    def push(self, term: mpz) -> mpz:
        """Take x_k, and return order k of e · x. e must be known up to order k."""
        e, b = self._shared.terms, self._shared.block
        if len(self._current) == b:
            self._close_block()
        self._current.append(term)
        total = _dot(e, self._current[::-1])
        if not self._first:
            return total
        start, s = len(self._values[0]) * b, len(self._current) - 1
        return total + self._earlier[s] + _dot(self._first, e[start + s : start - 1 : -1])

    def _close_block(self) -> None:
        shared, b = self._shared, self._shared.block
        self._first = self._first or self._current
        block, self._current = self._current[::-1], []
        even = [_dot(row[::2], block[::2]) for row in shared.powers]
        odd = [_dot(row[1::2], block[1::2]) for row in shared.powers]
        for values, value in zip(self._values, [block[0], *map(add, even, odd), *map(sub, even, odd)]):
            values.append(value)
        centre, *products = map(_dot, self._values, shared.windows(len(self._values[0])))
        right, left = products[: b - 1], products[b - 1 :]
        halves = list(map(add, right, left)), list(map(sub, right, left))
        sums = [_dot(column, halves[s % 2]) for s, column in enumerate(zip(*shared.powers))]
        sums[0] += centre
        self._earlier = [gmpy2.divexact(total, shared.denominator) for total in sums]


def _dot(a: Sequence[mpz], b: Sequence[mpz]) -> mpz:
    return sum(map(mul, a, b))


def _lagrange_basis(points: list[int], denominator: mpz) -> list[list[mpz]]:
    """The ascending coefficients of each point's Lagrange polynomial, times `denominator`."""
    basis = []
    for point in points:
        others = [t for t in points if t != point]
        polynomial = [denominator // math.prod(point - t for t in others)]
        for t in others:
            polynomial = [lower - t * same for lower, same in zip([0, *polynomial], [*polynomial, 0])]
        basis.append(polynomial)
    return basis
