"""Padé approximants as the convergents of one continued fraction, by Viskovatov's method.

    f(z) = r_0 + z**m_1 / (r_1 + z**m_2 / (r_2 + …))

Building it takes O(K²) operations, once. After that all the approximants [0/0], [1/0], [1/1], [2/1], …
at one z take O(K) together. Every m_j is 1, except where the Padé table has a block of equal entries: the
fraction steps over the block, and it ends if the series is rational.
"""

from bisect import bisect_right
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import accumulate, pairwise, zip_longest

import gmpy2
import numpy as np
from gmpy2 import cmp_abs, mpfr

from .._numbers.arrays import Array, cast, filled, in_doubles, multiply_add
from .._numbers.precision import ONE, ZERO, Number, current_bits
from .._runtime.progress import progress
from . import power_series

_EARLY = 8
#: Fewer terms take less time than following their progress would.
_LONG = 30


def noise_level() -> mpfr:
    """A difference below this share of its parts is taken for rounding, and so for zero."""
    return gmpy2.exp2(-3 * current_bits() // 4)


class ContinuedFraction:
    """The fraction of Σ terms[k] z**k, at the working precision."""

    def __init__(self, terms: Sequence[Number]) -> None:
        quotients, gaps, noise = list[Number](), [0], noise_level()
        upper, lower = list(terms), [ONE]
        levels = range(size := len(terms))
        for level in levels if size < _LONG else progress(levels, "continued fraction", cost=lambda k: size - k):
            quotients.append(r := upper[0] / lower[0])
            if level < 2:  # one of the two series is 1
                rest = [-r * v for v in lower[1:]] if level else upper[1:]
            elif level < _EARLY:  # a term that cancels to rounding must be zero before it leads
                rest = [x if cmp_abs(x := u - r * v, noise * u) > 0 else ZERO for u, v in zip(upper[1:], lower[1:])]
            else:  # later such terms arise only in a block
                rest = [u - r * v for u, v in zip(upper[1:], lower[1:])]
                if rest and cmp_abs(rest[0], noise * upper[1]) <= 0:
                    rest = [x if cmp_abs(x, noise * u) > 0 else ZERO for x, u in zip(rest, upper[1:])]
            gap = 1
            while rest and rest[0] == ZERO:
                rest, gap = rest[1:], gap + 1
            if not rest:
                break
            gaps.append(gap)
            upper, lower = lower, rest
        self.quotients, self.gaps = quotients, gaps
        self._orders = list(accumulate(self.gaps))
        # Dividing each level by its r_j gives f = r_0 + a_1 z**m_1 / (1 + a_2 z**m_2 / (1 + …)), with fewer products.
        self.numerators = [ONE / (r * before) for before, r in pairwise([ONE, *quotients[1:]])]
        #: How many of the last terms the fraction gives without having needed them.
        self.spare = len(terms) - 1 - self._orders[-1]

    def at(self, z: Number) -> Number:
        """The value at z of the approximant that uses all the terms. At a pole it is not finite."""
        return Fractions([self], [[self._orders[-1]]], False).at(np.array([z], object)).item()

    def level(self, order: int) -> int:
        """The place among the convergents of the approximant that uses the terms up to this order."""
        return bisect_right(self._orders, order) - 1

    def denominator(self, order: int) -> list[Number]:
        """That of the approximant of this order, as a polynomial in z."""
        bottom, before = [mpfr(1)], list[Number]()
        for a, gap in zip(self.numerators[: self.level(order)], self.gaps[1:]):
            raised = [0] * gap + before if before else []
            bottom, before = [x + a * y for x, y in zip_longest(bottom, raised, fillvalue=0)], bottom
        return bottom

    def about_one(self, size: int) -> Callable[[int], list[Number]]:
        """Like `at`, but the first `size` Taylor coefficients in y = 1 − z."""
        zero = [mpfr(0)] * size
        pair, before = ([self.quotients[0], *zero[1:]], [mpfr(1), *zero[1:]]), ([mpfr(1), *zero[1:]], zero)
        convergents = [pair]
        for r, gap in zip(self.quotients[1:], self.gaps[1:]):
            top, bottom = ([r * a + b for a, b in zip(new, times_z(old, gap))] for new, old in zip(pair, before))
            pair, before = (top, bottom), pair
            convergents.append(pair)
        return lambda order: power_series.quotient(*convergents[self.level(order)])


class Fractions:
    """Several fractions side by side, as arrays in one arithmetic, each with as many orders of its own.

    A short one is filled up with zeros.
    """

    def __init__(
        self, fractions: Sequence[ContinuedFraction], orders: Iterable[Sequence[int]], to_doubles: bool
    ) -> None:
        self._levels = np.array([list(map(fraction.level, own)) for fraction, own in zip(fractions, orders)])
        tops = self._levels.max(axis=-1).tolist()
        each = list(zip(fractions, tops, (max(tops) - np.array(tops)).tolist()))
        self._first = cast([fraction.quotients[0] for fraction in fractions], to_doubles)
        self._numerators = cast([f.numerators[:top] + [ZERO] * lack for f, top, lack in each], to_doubles).T
        gaps = [f.gaps[1 : top + 1] + [1] * lack for f, top, lack in each]
        self._gaps = np.array(gaps, int if to_doubles else object).T
        self._is_normal = bool((self._gaps == 1).all())
        self._wanted = sorted(set(self._levels.ravel().tolist()))
        self._places = np.arange(len(fractions))[:, None], np.searchsorted(self._wanted, self._levels)

    def at(self, z: Array) -> Array:
        """z has the fractions on its last axis. The values have the orders on a further one."""
        if self._levels.shape[1] == 1:
            return self._last(z)[..., None]
        convergents = enumerate(self._convergents(z))
        values = np.stack([top / bottom for level, (top, bottom) in convergents if level in self._wanted], axis=-1)
        return values[(..., *self._places)]

    def _products(self, z: Array, way: int) -> Iterator[Array]:
        """The a_j z**m_j, each of which may overwrite the one before."""
        spare = None if in_doubles(z) else z.copy()
        for a, m in zip(self._numerators[::way], self._gaps[::way]):
            yield np.multiply(a, z if self._is_normal else z**m, out=spare)

    def _convergents(self, z: Array) -> Iterator[tuple[Array, Array]]:
        """The numerator and the denominator at each level, which later ones may overwrite."""
        top, bottom, top_before, bottom_before = (filled(x, z) for x in (self._first, 1, 1, 0))
        yield top, bottom
        for w in self._products(z, 1):
            top, top_before = multiply_add(top_before, w, top), top
            bottom, bottom_before = multiply_add(bottom_before, w, bottom), bottom
            yield top, bottom

    def _last(self, z: Array) -> Array:
        """The last convergent alone, which is cheaper from the bottom up."""
        top, bottom, rest = filled(1, z), filled(1, z), filled(0, z)
        for level, w in enumerate(self._products(z, -1), 1 - len(self._numerators)):
            if level:
                top, bottom = multiply_add(bottom, w, top), top
            else:
                rest = w * bottom / top
        return np.asarray(self._first + rest)


def times_z(series: list[Number], power: int) -> list[Number]:
    """z**power times a series in y = 1 − z."""
    for _ in range(power):
        series = [a - b for a, b in zip(series, [0, *series])]
    return series
