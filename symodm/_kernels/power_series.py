"""Arithmetic on truncated power series, as ascending lists over any field."""

from collections.abc import Iterator, Sequence
from operator import mul
from typing import TypeAlias

import gmpy2
import sympy
from gmpy2 import mpq, mpz

from .._numbers.conversion import Scalar
from .._numbers.precision import Number
from .._runtime.progress import progress

#: An element of any field: exact, rounded, or one of sympy's domains.
Term: TypeAlias = Scalar | Number
Terms: TypeAlias = Sequence[Term]


def _tidy(x: Term) -> Term:
    return sympy.expand(x) if isinstance(x, sympy.Basic) else x


def _orders(start: int, stop: int) -> Iterator[int]:
    """Order k takes k products of numbers whose length grows like k."""
    return progress(range(start, stop), "series arithmetic", cost=lambda k: k**2.3)


def product(a: Terms, b: Terms) -> list[Term]:
    """a · b, as far as both are known."""
    size = min(len(a), len(b))
    if size and all(isinstance(x, mpq) for x in (*a, *b)):
        (a, c), (b, d) = over_one_denominator(a[:size]), over_one_denominator(b[:size])
        return [mpq(x, c * d) for x in product(a, b)]
    return [_tidy(sum(map(mul, a, b[k::-1]))) for k in _orders(0, size)]


def over_one_denominator(a: Sequence[mpq]) -> tuple[list[mpz], mpz]:
    """Sums of integers need no greatest common divisors."""
    common = gmpy2.lcm(1, *[x.denominator for x in a])
    return [x.numerator * (common // x.denominator) for x in a], common


def quotient(a: Terms, b: Terms) -> list[Term]:
    """a / b, for b[0] ≠ 0."""
    result: list[Term] = []
    for k in _orders(0, min(len(a), len(b))):
        result.append(_tidy((a[k] - sum(map(mul, result, b[k:0:-1]))) / b[0]))
    return result


def derivative(a: Terms) -> list[Term]:
    return [k * a[k] for k in range(1, len(a))]


def unit_power(a: Terms, exponent: Term) -> list[Term]:
    """(a / a[0]) ** exponent, by J. C. P. Miller's recurrence."""
    result = [a[0] / a[0]]
    for k in _orders(1, len(a)):
        total = sum((exponent * j - (k - j)) * a[j] * result[k - j] for j in range(1, k + 1))
        result.append(_tidy(total / (k * a[0])))
    return result


def unit_log(a: Terms) -> list[Term]:
    """log(a / a[0])."""
    return [0 * a[0], *(_tidy(c / k) for k, c in enumerate(quotient(derivative(a), a), 1))]


def unit_exp(a: Terms) -> list[Term]:
    """exp(a − a[0])."""
    slope, result = derivative(a), [0 * a[0] + 1]
    for k in _orders(1, len(a)):
        result.append(_tidy(sum(map(mul, slope, reversed(result))) / k))
    return result


def valuation(a: Terms) -> int:
    """The power of the first term that is not zero; len(a) if all are."""
    return next((k for k, c in enumerate(a) if c), len(a))
