"""Polynomials as ascending lists of rounded numbers."""

from collections.abc import Sequence
from itertools import accumulate, repeat, zip_longest
from operator import mul
from typing import TypeAlias

from gmpy2 import mpfr

from .._numbers.precision import Number
from .power_series import product

Polynomial: TypeAlias = list[Number]


def powers(x: Number, order: int) -> list[Number]:
    return list(accumulate(repeat(x, order), mul, initial=mpfr(1)))


def with_slope(p: Sequence[Number], x: Number) -> tuple[Number, Number]:
    """The value and the derivative at x."""
    value, slope = p[-1] if p else 0, 0
    for c in p[-2::-1]:
        slope, value = slope * x + value, value * x + c
    return value, slope


def about(p: Sequence[Number], point: Number, size: int) -> Polynomial:
    """The first Taylor coefficients in z − point, by Horner's rule."""
    rest, result = list(p[::-1]), []
    for _ in range(size):
        *rest, value = accumulate(rest or [mpfr(0)], lambda total, c: total * point + c)
        result.append(value)
    return result


def minus(a: Polynomial, factor: Number, b: Polynomial) -> Polynomial:
    return [x - factor * y for x, y in zip_longest(a, b, fillvalue=0)]


def full_product(a: Polynomial, b: Polynomial) -> Polynomial:
    return product(a + [mpfr(0)] * len(b), b + [mpfr(0)] * len(a))


def with_roots(roots: Sequence[Number]) -> Polynomial:
    p = [mpfr(1)]
    for root in roots:
        p = minus([0, *p], root, p)
    return p
