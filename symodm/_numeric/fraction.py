"""Padé approximants as the convergents of one continued fraction, by Viskovatov's method.

    f(z) = r_0 + z**m_1 / (r_1 + z**m_2 / (r_2 + …))

Building it takes O(K²) operations, once. After that all the approximants [0/0], [1/0], [1/1], [2/1], …
at one z take O(K) together. Every m_j is 1, except where the Padé table has a block of equal entries: the
fraction steps over the block, and it ends if the series is rational.
"""

from bisect import bisect_right
from collections.abc import Callable, Sequence
from itertools import accumulate

import gmpy2
from gmpy2 import mpfr

from .._exact import arithmetic
from .._numbers.precision import Number, current_bits


class ContinuedFraction:
    """The fraction of Σ terms[k] z**k, at the working precision."""

    def __init__(self, terms: Sequence[Number]) -> None:
        self.quotients: list[Number] = []
        self.gaps = [0]
        noise = gmpy2.exp2(-3 * current_bits() // 4)
        upper, lower = list(terms), [mpfr(1)] + [mpfr(0)] * (len(terms) - 1)
        while True:
            r = upper[0] / lower[0]
            self.quotients.append(r)
            rest = [u - r * v for u, v in zip(upper[1:], lower[1:])]
            if rest and abs(rest[0]) <= noise * abs(upper[1]):
                rest = [x if abs(x) > noise * abs(u) else mpfr(0) for x, u in zip(rest, upper[1:])]
            skipped = arithmetic.valuation(rest)
            if skipped == len(rest):
                break
            self.gaps.append(skipped + 1)
            upper, lower = lower, rest[skipped:]
        self._orders = list(accumulate(self.gaps))

    def at(self, z: Number) -> Callable[[int], Number]:
        """The value at z of the approximant that uses the terms up to a given order. A pole gives NaN."""
        top, bottom = self.quotients[0], mpfr(1)
        top_before, bottom_before = mpfr(1), mpfr(0)
        convergents = [(top, bottom)]
        for r, gap in zip(self.quotients[1:], self.gaps[1:]):
            w = z if gap == 1 else z**gap
            top, top_before = r * top + w * top_before, top
            bottom, bottom_before = r * bottom + w * bottom_before, bottom
            convergents.append((top, bottom))

        def value(order: int) -> Number:
            top, bottom = convergents[bisect_right(self._orders, order) - 1]
            return top / bottom if bottom else gmpy2.nan()

        return value

    def about_one(self, size: int) -> Callable[[int], list[Number]]:
        """Like `at`, but the first `size` Taylor coefficients in y = 1 − z."""
        zero = [mpfr(0)] * size
        pair, before = ([self.quotients[0], *zero[1:]], [mpfr(1), *zero[1:]]), ([mpfr(1), *zero[1:]], zero)
        convergents = [pair]
        for r, gap in zip(self.quotients[1:], self.gaps[1:]):
            top, bottom = ([r * a + b for a, b in zip(new, _times_z(old, gap))] for new, old in zip(pair, before))
            pair, before = (top, bottom), pair
            convergents.append(pair)
        return lambda order: arithmetic.quotient(*convergents[bisect_right(self._orders, order) - 1])


def _times_z(series: list[Number], power: int) -> list[Number]:
    for _ in range(power):
        series = [a - b for a, b in zip(series, [0, *series])]
    return series
