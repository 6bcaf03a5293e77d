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
        self.denominator = gmpy2.fac(2 * block - 2)
        # Powers t**r of the points. Those that are 1 need no multiplication, and are left out.
        self.by_power = [[mpz(t) ** r for t in range(2, block)] for r in range(block)]
        self.even_powers = [[mpz(t) ** r for r in range(2, block, 2)] for t in range(2, block)]
        self.odd_powers = [[mpz(t) ** r for r in range(1, block, 2)] for t in range(2, block)]
        self._lagrange = _lagrange_basis([0, *range(1, block), *range(-1, -block, -1)], self.denominator)
        self._windows: list[list[mpz]] = [[] for _ in self._lagrange]

    def windows(self, q: int) -> list[list[mpz]]:
        """For each point, the transforms of e around the terms qb, (q−1)b, … b. They need e below (q+1)b."""
        b = self.block
        for w in range(len(self._windows[0]) + 1, q + 1):
            for window, basis in zip(self._windows, self._lagrange):
                window.append(_dot(basis, self.terms[(w - 1) * b + 1 : (w + 1) * b]))
        return [window[:q][::-1] for window in self._windows]


class OnlineProduct:
    """One series x, and the terms of e · x. It is fastest when e is known a block ahead of x."""

    def __init__(self, shared: SharedFactor) -> None:
        self._shared = shared
        self._first: list[mpz] = []
        self._current: list[mpz] = []  # latest first
        self._values: list[list[mpz]] = [[] for _ in range(2 * shared.block - 1)]
        self._halves: tuple[list[mpz], list[mpz]] = ([], [])
        self._centre, self._ahead = mpz(0), False

    def push(self, term: mpz) -> mpz:
        """Take x_k, and return order k of e · x. e must be known up to order k."""
        shared = self._shared
        if len(self._current) == shared.block:
            self._close_block()
        s = len(self._current)
        self._current.insert(0, term)
        if not self._first:
            return _dot(shared.terms, self._current)
        one, *others = self._halves[s % 2]
        earlier = sum(map(mul, shared.by_power[s], others), one) if s else sum(others, one + self._centre)
        total = sum(map(mul, shared.terms, self._current), gmpy2.divexact(earlier, shared.denominator))
        if self._ahead:
            return total
        start = (len(self._values[0]) - 1) * shared.block + s + 1
        return sum(map(mul, self._first, shared.terms[start : start + shared.block]), total)

    def _close_block(self) -> None:
        shared, b = self._shared, self._shared.block
        block, self._current = self._current, []
        self._first = self._first or block
        constant, evens, odds = block[0], block[2::2], block[1::2]
        even = [sum(evens, constant), *(sum(map(mul, row, evens), constant) for row in shared.even_powers)]
        odd = [sum(odds), *(_dot(row, odds) for row in shared.odd_powers)]
        for values, value in zip(self._values, [constant, *map(add, even, odd), *map(sub, even, odd)]):
            values.append(value)
        q = len(self._values[0])
        self._ahead = len(shared.terms) >= (q + 1) * b
        # Otherwise the first block of x meets terms of e that are still to come, and is multiplied out as they do.
        known = self._values if self._ahead else [values[1:] for values in self._values]
        self._centre, *products = map(_dot, known, shared.windows(q if self._ahead else q - 1))
        right, left = products[: b - 1], products[b - 1 :]
        self._halves = list(map(add, right, left)), list(map(sub, right, left))


def _dot(a: Sequence[mpz], b: Sequence[mpz]) -> mpz:
    products = map(mul, a, b)
    return sum(products, next(products, 0))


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
