"""Polynomials as ascending lists of rounded numbers."""

from collections.abc import Sequence
from itertools import accumulate, repeat, zip_longest
from operator import mul
from typing import TypeAlias

from gmpy2 import mpfr

from .._numbers.precision import ONE, ZERO, Number
from .power_series import product

Polynomial: TypeAlias = list[Number]


def powers(x: Number, order: int) -> list[Number]:
    return list(accumulate(repeat(x, order), mul, initial=ONE))


def with_slope(p: Sequence[Number], x: Number) -> tuple[Number, Number]:
    """The value and the derivative at x."""
    value, slope = p[-1] if p else 0, 0
    for c in p[-2::-1]:
        slope, value = slope * x + value, value * x + c
    return value, slope


def about(p: Sequence[Number], point: Number, size: int) -> Polynomial:
    """The first Taylor coefficients in z − point, by Horner's rule."""
    terms = list(p)
    for i in range(min(size, len(terms) - 1)):
        for j in range(len(terms) - 2, i - 1, -1):
            terms[j] = terms[j + 1] * point + terms[j]
    return terms[:size] + [ZERO] * (size - len(terms))


def minus(a: Polynomial, factor: Number, b: Polynomial) -> Polynomial:
    return [x - factor * y for x, y in zip_longest(a, b, fillvalue=0)]


def full_product(a: Polynomial, b: Polynomial) -> Polynomial:
    return product(a + [mpfr(0)] * len(b), b + [mpfr(0)] * len(a))


def with_roots(roots: Sequence[Number]) -> Polynomial:
    p = [mpfr(1)]
    for root in roots:
        p = minus([0, *p], root, p)
    return p
