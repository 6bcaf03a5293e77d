"""Arithmetic on the known terms at g = ∞. Their uncertainties add by size, as those of known values do."""

import math
from collections.abc import Iterable
from itertools import product, takewhile
from typing import NamedTuple

from gmpy2 import mpq

from .._kernels import power_series
from .._numbers.conversion import Scalar, tidy, to_sympy
from . import known_values
from .knowledge import MAX_PARAMETER, Knowledge, KnownValue

_ZERO = KnownValue(None, mpq(0), mpq(0))


class Expansion(NamedTuple):
    """E at large g, as the factor of each power of g. It is complete for all powers above the first `unknown` one."""

    terms: dict[mpq, KnownValue]
    unknown: mpq | float


def expansion_of(known: Knowledge) -> Expansion:
    if known.alpha is None or known.beta is None:
        return Expansion({}, math.inf if known.beta is None else known.beta)
    *powers, unknown = (known.beta - n / known.alpha for n in range(len(known.strong) + 1))
    return Expansion(dict(zip(powers, known.strong)), unknown)


def constant(value: Scalar, sigma: Scalar = _ZERO.sigma) -> Expansion:
    return Expansion({mpq(0): KnownValue(None, value, sigma)}, -math.inf)


def attached(known: Knowledge, found: Expansion, *operands: Knowledge) -> Knowledge:
    """The knowledge with the terms that were `found` for it, if one of the `operands` had more than its limit."""
    if known.alpha is None or known.beta is None or not any(operand.corrections for operand in operands):
        return known
    powers = (known.beta - n / known.alpha for n in range(MAX_PARAMETER))
    terms = [found.terms.get(power, _ZERO) for power in takewhile(lambda power: power > found.unknown, powers)]
    return known.with_strong(terms) if terms else known


def plus(a: Expansion, b: Expansion) -> Expansion:
    return _collected([*a.terms.items(), *b.terms.items()], max(a.unknown, b.unknown))


def times(a: Expansion, b: Expansion) -> Expansion:
    unknown = max(x.unknown + max([*y.terms, y.unknown]) for x, y in ((a, b), (b, a)))
    pairs = product(a.terms.items(), b.terms.items())
    return _collected(((p + q, known_values.times(x, y)) for (p, x), (q, y) in pairs if p + q > unknown), unknown)


def derivative(a: Expansion) -> Expansion:
    terms = {p - 1: known_values.times(x, KnownValue(None, p, mpq(0))) for p, x in a.terms.items()}
    return Expansion(terms, a.unknown - 1)


def stretched(a: Expansion, factor: Scalar, n: int) -> Expansion:
    """That of E(factor · g**n), for an exact positive factor."""
    scales = {p: KnownValue(None, tidy(to_sympy(factor) ** to_sympy(p)), mpq(0)) for p in a.terms}
    return Expansion({n * p: known_values.times(x, scales[p]) for p, x in a.terms.items()}, n * a.unknown)


def raised(strong: tuple[KnownValue, ...], exponent: Scalar) -> list[KnownValue]:
    """The terms of E**exponent, to first order in their uncertainties. The first term is not zero."""
    values, sigma = [to_sympy(term.value) for term in strong], [to_sympy(term.sigma) for term in strong]
    p = to_sympy(exponent)
    terms, slope = ([values[0] ** q * c for c in power_series.unit_power(values, q)] for q in (p, p - 1))
    spread = power_series.product([abs(p * c) for c in slope], sigma)
    return [KnownValue(None, tidy(c), tidy(u)) for c, u in zip(terms, spread)]


def _collected(terms: Iterable[tuple[mpq, KnownValue]], unknown: mpq | float) -> Expansion:
    found: dict[mpq, KnownValue] = {}
    for power, term in terms:
        found[power] = known_values.plus(found.get(power, _ZERO), term)
    return Expansion({power: term for power, term in found.items() if power > unknown}, unknown)
