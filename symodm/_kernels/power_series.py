"""Arithmetic on truncated power series, as ascending lists over any field.

Exact fractions, of integers or of polynomials, are brought to one denominator. A term of the answer then costs one
greatest common divisor, and not one for each product.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import reduce
from itertools import accumulate
from operator import mul
from typing import Any, TypeAlias

import gmpy2
import sympy
from gmpy2 import mpq, mpz
from sympy.polys.fields import FracElement

from .._numbers.conversion import Scalar
from .._numbers.precision import Number
from .._runtime.progress import progress

#: An element of any field: exact, rounded, or one of sympy's domains.
Term: TypeAlias = Scalar | Number
Terms: TypeAlias = Sequence[Term]
#: Numerators over one denominator. Terms that are no fractions are their own numerators, over 1.
Cleared: TypeAlias = tuple[list[Any], Any]

#: From so many terms on, integers are multiplied as one long number.
_PACKED_FROM = 24


def _orders(start: int, stop: int) -> Iterator[int]:
    """Order k takes k products of numbers whose length grows like k."""
    return progress(range(start, stop), "series arithmetic", cost=lambda k: k**2.3)


def over_one_denominator(a: Terms) -> Cleared:
    if all(isinstance(x, mpq) for x in a):
        common = gmpy2.lcm(1, *[x.denominator for x in a])
        return [x.numerator * (common // x.denominator) for x in a], common
    if all(isinstance(x, FracElement) for x in a):
        common = reduce(lambda p, q: p.lcm(q), dict.fromkeys(x.denom for x in a))
        return [x.numer * common.exquo(x.denom) for x in a], common
    return list(a), 1


def _fraction(top: Any, bottom: Any, like: Term) -> Term:
    """top / bottom, in the field of another term."""
    if isinstance(like, FracElement):
        return like.field.new(like.field.ring(top), like.field.ring(bottom))
    if isinstance(top, sympy.Basic):
        return sympy.expand(top / bottom)
    return mpq(top, bottom) if isinstance(top, (mpz, int)) and isinstance(bottom, (mpz, int)) else top / bottom


def _by_recurrence(first: Term, size: int, step: Callable[[int, list[Any], Any], tuple[Any, Any]]) -> list[Term]:
    """`step(k, earlier, denominator)` gives the numerator and the denominator of term k.

    `earlier` are the numerators of the terms before it, the last one first.
    """
    found, (earlier, common) = [first], over_one_denominator([first])
    for k in _orders(1, size):
        found.append(_fraction(*step(k, earlier, common), first))
        (top,), bottom = over_one_denominator(found[-1:])
        if bottom != 1 and common % bottom:
            factor = bottom // (gmpy2.gcd(bottom, common) if isinstance(bottom, mpz) else bottom.gcd(common))
            if isinstance(factor, mpz):  # small primes will be needed again soon
                factor *= gmpy2.gcd(factor, 2 * 3 * 5 * 7) ** 16
            earlier, common = [x * factor for x in earlier], common * factor
        earlier.insert(0, top if common == 1 else top * (common // bottom))
    return found[:size]


def product(a: Terms, b: Terms) -> list[Term]:
    """a · b, as far as both are known."""
    if not (size := min(len(a), len(b))):
        return []
    (x, c), (y, d) = over_one_denominator(a[:size]), over_one_denominator(b[:size])
    return [_fraction(top, c * d, a[0]) for top in whole_product(x, y)]


def whole_product(a: Sequence[Any], b: Sequence[Any]) -> list[Any]:
    """The product of two lists of one length, without any division."""
    if len(a) >= _PACKED_FROM and all(isinstance(x, mpz) for x in (*a, *b)):
        return _packed_product(a, b)
    return [sum(map(mul, a, b[k::-1])) for k in _orders(0, len(a))]


def _packed_product(a: Sequence[mpz], b: Sequence[mpz]) -> list[mpz]:
    """By Kronecker's substitution of a power of two for g. A term that is not wanted may overflow its place."""
    size, longest = len(a), list(accumulate((x.bit_length() for x in b), max))
    width = max(x.bit_length() + bits for x, bits in zip(a, reversed(longest))) + size.bit_length() + 1

    def packed(terms: Sequence[mpz]) -> mpz:
        plus, minus = ([max(sign * x, 0) for x in terms] for sign in (1, -1))
        return gmpy2.pack(plus, width) - gmpy2.pack(minus, width)

    half = mpz(1) << (width - 1)
    whole = gmpy2.f_mod_2exp(packed(a) * packed(b) + gmpy2.pack([half] * size, width), width * size)
    return [x - half for x in gmpy2.unpack(whole, width)]


def quotient(a: Terms, b: Terms) -> list[Term]:
    """a / b, for b[0] ≠ 0."""
    if not (size := min(len(a), len(b))):
        return []
    (x, c), ((first, *rest), d) = over_one_denominator(a[:size]), over_one_denominator(b[:size])

    def step(k: int, earlier: list[Any], common: Any) -> tuple[Any, Any]:
        return x[k] * (d * common) - c * sum(map(mul, earlier, rest)), c * common * first

    return _by_recurrence(_fraction(x[0] * d, c * first, a[0]), size, step)


def derivative(a: Terms) -> list[Term]:
    return [k * a[k] for k in range(1, len(a))]


def unit_power(a: Terms, exponent: Term) -> list[Term]:
    """(a / a[0]) ** exponent, by J. C. P. Miller's recurrence."""
    ((first, *rest), _), ([p], q) = over_one_denominator(a), over_one_denominator([exponent])
    if not isinstance(first, (mpz, sympy.polys.rings.PolyElement)):
        p, q = exponent, 1

    def step(k: int, earlier: list[Any], common: Any) -> tuple[Any, Any]:
        weights = (p * j - q * (k - j) for j in range(1, k + 1))
        return sum(map(mul, map(mul, weights, rest), earlier)), k * q * first * common

    return _by_recurrence(a[0] / a[0], len(a), step)


def unit_log(a: Terms) -> list[Term]:
    """log(a / a[0])."""
    return [0 * a[0], *(c / k for k, c in enumerate(quotient(derivative(a), a), 1))]


def unit_exp(a: Terms) -> list[Term]:
    """exp(a − a[0])."""
    slope, c = over_one_denominator(derivative(a))
    one = a[0].field.one if isinstance(a[0], FracElement) else 0 * a[0] + 1
    return _by_recurrence(one, len(a), lambda k, earlier, common: (sum(map(mul, slope, earlier)), k * c * common))


def composition(a: Terms, t: Terms) -> list[Term]:
    """a(t), to the order of t, for t[0] = 0. Brent and Kung's steps need only 2√K products."""
    size, zeros = len(t), valuation(t)
    (weights, c), count = over_one_denominator(a[: (size - 1) // zeros + 1]), math.isqrt(size // zeros) + 1
    *small, (giant, e) = _powers(t, count + 1)
    factors, d = over_one_denominator([_fraction(1, bottom, t[0]) for _, bottom in small])
    columns, total, bottom = list(zip(*(top for top, _ in small))), [0 * weights[0]] * size, 1
    for start in progress(range((len(weights) - 1) // count * count, -1, -count), "composition"):
        block, needed = list(map(mul, weights[start : start + count], factors)), size - start * zeros
        higher = whole_product((total + total[:1] * needed)[:needed], giant[:needed])
        own = (sum(map(mul, block, column)) for column in columns)
        total, bottom = _reduced([x * d + y * (bottom * e) for x, y in zip(higher, own)], bottom * e * d)
    return [_fraction(top, bottom * c, t[0]) for top in total]


def reversion(a: Terms) -> list[Term]:
    """b with a(b(g)) = g. By Lagrange, k b_k is the term k − 1 of (g/a)**k, which Johansson splits into two powers."""
    size, count = len(a) - 1, math.isqrt(len(a)) + 1
    *small, giant = _powers(unit_power(a[1:], -a[1] / a[1]), count + 1)
    found, large, scale = [0 * a[0]], small[0], a[1] / a[1]
    for k in progress(range(1, size + 1), "reversion"):
        large = large if k % count else _reduced(whole_product(large[0], giant[0]), large[1] * giant[1])
        (top, bottom), scale = small[k % count], scale / a[1]
        found.append(scale * _fraction(sum(map(mul, top, large[0][k - 1 :: -1])), k * bottom * large[1], a[1]))
    return found


def _powers(t: Terms, count: int) -> list[Cleared]:
    """So many of t**0, t**1, …"""
    top, bottom = over_one_denominator(t)
    found: list[Cleared] = [([0 * top[0] + int(k == 0) for k in range(len(t))], 1), (top, bottom)]
    for _ in progress(range(count - 2), "powers of a series"):
        found.append(_reduced(whole_product(found[-1][0], top), found[-1][1] * bottom))
    return found


def _reduced(tops: list[Any], bottom: Any) -> Cleared:
    """Without the divisor that all have in common."""
    if bottom == 1:
        return tops, bottom
    common = bottom
    for x in filter(None, reversed(tops)):
        if x % common:
            common = gmpy2.gcd(common, x) if isinstance(x, mpz) else x.gcd(x.ring(common))
    return [x // common for x in tops], bottom // common


def valuation(a: Terms) -> int:
    """The power of the first term that is not zero; len(a) if all are."""
    return next((k for k, c in enumerate(a) if c), len(a))
