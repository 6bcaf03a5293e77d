"""Arithmetic on truncated power series, as ascending lists over any field."""

from collections.abc import Sequence
from operator import mul
from typing import Any

import sympy

Terms = Sequence[Any]


def _tidy(x: Any) -> Any:
    return sympy.expand(x) if isinstance(x, sympy.Basic) else x


def product(a: Terms, b: Terms) -> list[Any]:
    """a · b, as far as both are known."""
    return [_tidy(sum(map(mul, a, b[k::-1]))) for k in range(min(len(a), len(b)))]


def quotient(a: Terms, b: Terms) -> list[Any]:
    """a / b, for b[0] ≠ 0."""
    result: list[Any] = []
    for k in range(min(len(a), len(b))):
        result.append(_tidy((a[k] - sum(map(mul, result, b[k:0:-1]))) / b[0]))
    return result


def derivative(a: Terms) -> list[Any]:
    return [k * a[k] for k in range(1, len(a))]


def unit_power(a: Terms, exponent: Any) -> list[Any]:
    """(a / a[0]) ** exponent, by J. C. P. Miller's recurrence."""
    result = [a[0] / a[0]]
    for k in range(1, len(a)):
        total = sum((exponent * j - (k - j)) * a[j] * result[k - j] for j in range(1, k + 1))
        result.append(_tidy(total / (k * a[0])))
    return result


def unit_log(a: Terms) -> list[Any]:
    """log(a / a[0])."""
    return [0 * a[0], *(_tidy(c / k) for k, c in enumerate(quotient(derivative(a), a), 1))]


def unit_exp(a: Terms) -> list[Any]:
    """exp(a − a[0])."""
    slope, result = derivative(a), [0 * a[0] + 1]
    for k in range(1, len(a)):
        result.append(_tidy(sum(map(mul, slope, reversed(result))) / k))
    return result


def valuation(a: Terms) -> int:
    """The power of the first term that is not zero; len(a) if all are."""
    return next((k for k, c in enumerate(a) if c != 0), len(a))
