"""The Meijer-G approximants of Mera, Pedersen and Nikolić (arXiv:1802.06034).

At an odd order 2l + 1, the ratios of the Borel coefficients B_k = c_k / (mk)! fix a rational function,

    B_(k+1) / B_k = P(k) / Q(k)   for k = 0 … 2l,   with P and Q of degree l.

Taken for all k, it makes the Borel transform a hypergeometric function, and the sum a Meijer G-function.
At an even order the same is done for (F − c_0) / h. The authors have m = 1. With m = 0 there is no Borel
transform, and the approximant is the hypergeometric function itself.
"""

import math
from collections.abc import Callable, Sequence
from functools import cache, partial
from itertools import pairwise
from typing import NamedTuple

import gmpy2
from gmpy2 import mpfr

from .._numbers.coupling import Point, turn_of
from .._numbers.precision import Number, current_bits, working
from .hypergeometric import Hypergeometric, distance_to_pole
from .order_basis import cleared_above, relations
from .polynomials import Polynomial
from .roots import rounded_zeros


def accuracy(bits: int) -> int:
    """How many bits of an approximant built with `bits` are good: of the first term, if that is the larger."""
    return min(bits // 2, max(64, bits // 4), 256)


class _Fit(NamedTuple):
    """The function of z = scale · h that has the given series, up to its first term as a factor."""

    function: Hypergeometric
    scale: Number


class MeijerFits:
    """The approximants of Σ terms[k] h**k, at the working precision. The terms grow like (k!)**growth."""

    def __init__(self, terms: Sequence[Number], growth: int) -> None:
        self._terms, self._growth, self._bits = list(terms), growth, current_bits()
        self._real = not any(c.imag for c in terms)
        self._fits: dict[int, _Fit | None] = {}

    def at(self, h: Point) -> Callable[[int], Number]:
        """The value at h of the approximant that uses the terms up to a given order, or NaN if there is none.

        An approximant whose own cut falls on the positive axis is taken at h + i0. At h = ∞ there is no value,
        because each approximant grows with a power of its own.
        """

        @cache
        def value(order: int) -> Number:
            with working(self._bits):
                return self._value(order, h)

        return value

    def _value(self, order: int, h: Point) -> Number:
        if h.infinite:
            return gmpy2.nan()
        if order == 0 or not h.modulus:
            return self._terms[0]
        if order not in self._fits:
            self._fits[order] = _fit(self._terms[1 - order % 2 : order + 1], self._growth)
        if (fit := self._fits[order]) is None:
            return gmpy2.nan()
        turn = turn_of(fit.scale) if fit.scale.imag or fit.scale.real > 0 else -1 if h.turn >= 0 else 1
        z = Point(abs(fit.scale) * h.modulus, h.turn + turn)
        value = fit.function(z)
        if self._real and gmpy2.is_integer(z.turn) and (not z.turn or _is_noise(value.imag, value, self._bits)):
            value = value.real
        value = self._terms[0] * value if order % 2 else self._terms[0] + self._terms[1] * h.power() * value
        return value if gmpy2.is_finite(value) else gmpy2.nan()


def _is_noise(part: Number, whole: Number, bits: int) -> bool:
    return bool(abs(part) <= abs(whole) * gmpy2.exp2(-accuracy(bits)))


def _fit(terms: Sequence[Number], m: int) -> _Fit | None:
    if 0 in terms:
        return None
    noise = gmpy2.exp2(-3 * current_bits() // 4)
    ratios = [b / a / math.perm(m * k + m, m) for k, (a, b) in enumerate(pairwise(terms))]
    sides = [[mpfr(1)] * len(ratios), [-ratio for ratio in ratios]]
    *_, least = relations(sides, mpfr(1), partial(cleared_above, noise), values=True)
    top, bottom = (_trimmed(p, len(ratios), noise) for p in least[0])
    if not (top and bottom):
        return None
    upper, lower = ([-root for root in rounded_zeros(p, current_bits())] for p in (top, bottom))
    # Q vanishes at a given k if no P / Q passes through that ratio, and at a later k if a term is infinite.
    if any(distance_to_pole(b) <= gmpy2.sqrt(noise) for b in lower):
        return None
    upper += [mpfr(1), *(mpfr(j + 1) / m for j in range(m))]
    for b in list(lower):
        if (twin := next((a for a in upper if abs(a - b) <= noise), None)) is not None:
            upper.remove(twin)
            lower.remove(b)
    return _Fit(Hypergeometric(upper, lower, accuracy(current_bits()), len(terms)), -(m**m) * top[-1] / bottom[-1])


def _trimmed(p: Polynomial, reach: int, noise: mpfr) -> Polynomial:
    """Without the leading coefficients that are mere rounding for k up to `reach`."""
    sizes = [abs(c) * reach**j for j, c in enumerate(p)]
    return p[: max((j + 1 for j, size in enumerate(sizes) if size > noise * max(sizes)), default=0)]
