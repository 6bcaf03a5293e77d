"""Zeros at the end of a series. They may be padding, a gap before the next term, or its true end.

The coefficients cannot tell these apart, so a series ends only if its maker says so. Zeros that continue a pattern, as
the odd terms of an even function do, raise no such question.
"""

import math

from .._numbers.conversion import Scalar, to_sympy
from .data import SeriesData
from .operations import sliced

#: So many terms at the start may break a pattern of zeros, as B_1 does among Bernoulli's numbers.
MOST_EXCEPTIONS = 2
#: A zero that is so many times more uncertain than the last term was measured, and is a term like any other.
_MEASURED = 10


def has_open_zeros(data: SeriesData) -> bool:
    """Whether the series closes with zeros that neither a pattern nor a known end explains."""
    if data.ends or data.terms[-1] != 0:
        return False
    present = [k for k, c in enumerate(data.terms) if c != 0]
    if not present:
        return True
    stride = math.gcd(*(k - present[0] for k in present)) or 1
    if present[-1] + stride >= len(data.terms):
        return False
    if any(_is_measured(sigma, data.sigma[present[-1]]) for sigma in data.sigma[present[-1] + 1 :]):
        return False
    pattern = bytes(c != 0 for c in data.terms)
    return not any(_repeats(pattern[start:]) for start in present[: MOST_EXCEPTIONS + 1])


def without_open_zeros(data: SeriesData) -> SeriesData:
    """The series up to its last term that is not zero, if what follows may be padding."""
    if not has_open_zeros(data):
        return data
    last = max((k for k, c in enumerate(data.terms) if c != 0), default=0)
    return sliced(data, 0, last + 1)


def said_to_end(data: SeriesData) -> SeriesData:
    """The series with its open zeros, if it has any, taken for its end."""
    return data._replace(ends=True) if has_open_zeros(data) else data


def _is_measured(sigma: Scalar, of_last_term: Scalar) -> bool:
    return (to_sympy(sigma) - _MEASURED * to_sympy(of_last_term)).is_positive is True


def _repeats(pattern: bytes) -> bool:
    """Whether the pattern is periodic, and shows two whole periods."""
    return any(pattern[period:] == pattern[:-period] for period in range(2, len(pattern) // 2 + 1))
