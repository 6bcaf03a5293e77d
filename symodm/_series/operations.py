"""The operations of a Series: on the coefficients and their uncertainties, with `inference.py` for the rest.

Uncertainties propagate to first order and add by size, since rounding errors may all point one way.
"""

import math
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import reduce
from operator import add as plus
from typing import NamedTuple

import sympy
from gmpy2 import mpq

from .._kernels import power_series
from .._kernels.power_series import Terms, valuation
from .._numbers.conversion import Scalar, rounded, scalar, tidy, to_sympy
from .._numbers.precision import working
from .._runtime.errors import MAX_LITERAL_DIGITS, SymodmError
from . import inference
from .knowledge import EquivalentForm, Knowledge, symbols_of

#: A coefficient has cancelled if it is smaller than one of its parts by this factor.
_CANCELLED = 4
#: Beyond so many uncertain constants, each coefficient is uncertain by itself.
MOST_JOINT = 16


class SeriesData(NamedTuple):
    """The content of a Series. `sigma` holds the whole uncertainty of each of the `terms`."""

    terms: tuple[Scalar, ...]
    sigma: tuple[Scalar, ...]
    known: Knowledge
    #: For each uncertain constant that went in, how all terms move with it. Their sizes are a part of `sigma`, so an
    #: operation that drops them only widens the error of a sum.
    joint: tuple[tuple[Scalar, ...], ...] = ()
    #: Whether `sigma` came through an operation that is not linear, and so is no bound.
    first_order: bool = False
    #: Whether all further terms are known to be zero.
    ends: bool = False


def degree(a: SeriesData) -> float:
    """The highest power of g in the whole series: infinite, unless it is known to end."""
    if not a.ends:
        return math.inf
    return max((k for k, (c, u) in enumerate(zip(a.terms, a.sigma)) if c != 0 or u != 0), default=0)


def with_degree(a: SeriesData, highest: float) -> SeriesData:
    """The series, which is known to have no power of g above the `highest`."""
    return a._replace(ends=highest < len(a.terms))


def _apply(kernel: Callable[..., Terms], *lists: Terms) -> tuple[Scalar, ...]:
    """Run a kernel on `mpq` if every input is rational, and on sympy expressions otherwise."""
    if all(isinstance(x, mpq) for terms in lists for x in terms):
        return tuple(kernel(*lists))
    return tuple(tidy(x) for x in kernel(*([to_sympy(x) for x in terms] for terms in lists)))


def term_sum(a: Terms, b: Terms) -> tuple[Scalar, ...]:
    return _apply(lambda x, y: list(map(plus, x, y)), a, b)


def multiple(a: Terms, factor: Scalar) -> tuple[Scalar, ...]:
    return _apply(lambda x, c: [term * c[0] for term in x], a, [factor])


def spread(sigma: Terms, slope: Callable[[], Terms]) -> tuple[Scalar, ...]:
    """The uncertainty of f(a), from that of a and the series f′(a)."""
    if not any(sigma):
        return tuple(sigma)
    return _apply(power_series.product, [abs(x) for x in slope()], sigma)


def own_sigma(a: SeriesData) -> tuple[Scalar, ...]:
    """The part of each uncertainty that is not joint."""
    return reduce(term_sum, ([-abs(x) for x in change] for change in a.joint), a.sigma)


def with_joint(terms: Terms, own: Terms, known: Knowledge, joint: Iterable[Terms]) -> SeriesData:
    changes = tuple(tuple(change) for change in joint if any(x != 0 for x in change))
    sigma = reduce(term_sum, ([abs(x) for x in change] for change in changes), tuple(own))
    return SeriesData(tuple(terms), sigma, known, changes if len(changes) <= MOST_JOINT else ())


def _chained(terms: Terms, known: Knowledge, *operands: tuple[SeriesData, Callable[[], Terms]]) -> SeriesData:
    """A function with these `terms`, of operands that each come with the series of the derivative by it."""
    own = reduce(term_sum, (spread(own_sigma(a), slope) for a, slope in operands))
    joint = (_apply(power_series.product, slope(), change) for a, slope in operands for change in a.joint)
    return with_joint(terms, own, known, joint)


def rearranged(a: SeriesData, rule: Callable[[tuple[Scalar, ...]], tuple[Scalar, ...]], known: Knowledge) -> SeriesData:
    """A rule that moves the terms, or multiplies each by a positive number."""
    return a._replace(terms=rule(a.terms), sigma=rule(a.sigma), known=known, joint=tuple(map(rule, a.joint)))


def mirrored(a: SeriesData) -> SeriesData:
    """The coefficients of E(−g). What is known is still that of E."""
    terms, *joint = (tuple(-c if k % 2 else c for k, c in enumerate(row)) for row in (a.terms, *a.joint))
    return a._replace(terms=terms, joint=tuple(joint))


def cancels(terms: Terms, *parts: Terms) -> bool:
    """Whether the last two `terms` are far smaller than the `parts` that should rule them at large order."""

    def small(k: int) -> bool:
        sizes = [part[k] for part in parts]
        if terms[k] == 0 or any(map(symbols_of, (terms[k], *sizes))):
            return bool(terms[k] == 0)
        with working(64):
            return bool(_CANCELLED * abs(rounded(terms[k])) < max(abs(rounded(x)) for x in sizes))

    return all(map(small, range(len(terms))[-2:]))


def _by_leading_term(a: Terms, b: Terms) -> Terms:
    """b times the first term of a that is not zero."""
    zeros = min(valuation(a), len(a) - 1)
    return (mpq(0),) * zeros + multiple(b, a[zeros])


def _has_large_order(a: SeriesData) -> bool:
    return a.known.action is not None or a.known.growth is not None


def at_line(a: SeriesData, offset: mpq, slope: mpq) -> SeriesData:
    """The polynomial a at offset + slope · g, by Horner's rule."""

    def horner(terms: Terms, line: Terms) -> Terms:
        result: Terms = []
        for c in reversed(terms):
            result = [line[0] * x + y for x, y in zip([*result, 0], [c, *(line[1] * x for x in result)])]
        return result

    terms, sigma = _apply(horner, a.terms, [offset, slope]), _apply(horner, a.sigma, [abs(offset), abs(slope)])
    return SeriesData(terms, sigma, Knowledge())


def sliced(a: SeriesData, start: int, stop: int | None = None) -> SeriesData:
    return with_degree(rearranged(a, lambda row: row[start:stop], a.known), degree(a) - start)


def times_power(a: SeriesData, n: int) -> SeriesData:
    """g**n · a. For n < 0 the terms that drop out must be zero."""
    if n == 0:
        return a
    padding, dropped = (mpq(0),) * max(n, 0), max(-n, 0)
    return rearranged(a, lambda row: padding + row[dropped:], inference.times_power(a.known, n))


def in_form(a: SeriesData, form: EquivalentForm) -> SeriesData:
    raised = times_power(a._replace(known=replace(a.known, forms=(), base=None)), form.power)
    moved = add_constant(raised, form.offset, mpq(0))
    return moved._replace(known=replace(moved.known, alpha=form.alpha, base=None))


def add(a: SeriesData, b: SeriesData) -> SeriesData:
    if a == b:
        return scale(a, mpq(2), mpq(0))
    terms = term_sum(a.terms, b.terms)
    known = inference.plus(a.known, b.known, _has_large_order(a) and cancels(terms, a.terms, b.terms))
    if valuation(terms) == len(terms):
        known = Knowledge(values=known.finite_values)
    joint = (change[: len(terms)] for change in a.joint + b.joint)
    total = with_joint(terms, term_sum(own_sigma(a), own_sigma(b)), known, joint)
    return with_degree(total, max(degree(a), degree(b)))


def add_constant(a: SeriesData, value: Scalar, uncertainty: Scalar) -> SeriesData:
    terms = term_sum(a.terms[:1], [value]) + a.terms[1:]
    sigma = term_sum(a.sigma[:1], [uncertainty]) + a.sigma[1:]
    return a._replace(terms=terms, sigma=sigma, known=inference.plus_constant(a.known, value, uncertainty))


def scale(a: SeriesData, value: Scalar, uncertainty: Scalar, stated: bool = False) -> SeriesData:
    """A `stated` uncertainty of the factor is joint. One that only comes from its rounding is not worth the record."""
    own, joint = multiple(own_sigma(a), abs(value)), [multiple(change, value) for change in a.joint]
    if stated:
        joint.append(multiple(a.terms, uncertainty))
    elif uncertainty != 0:
        own = term_sum(own, multiple([abs(x) for x in a.terms], uncertainty))
    scaled = with_joint(multiple(a.terms, value), own, inference.times_constant(a.known, value, uncertainty), joint)
    return with_degree(scaled, 0 if value == 0 and uncertainty == 0 else degree(a))


def multiply(a: SeriesData, b: SeriesData) -> SeriesData:
    terms = _apply(power_series.product, a.terms, b.terms)
    parts = (_by_leading_term(x.terms, y.terms) for x, y in ((a, b), (b, a)))
    known = inference.times(a.known, b.known, _has_large_order(a) and cancels(terms, *parts))
    product = _chained(terms, known, (a, lambda: b.terms), (b, lambda: a.terms))
    return with_degree(product, degree(a) + degree(b))


def divide(a: SeriesData, b: SeriesData) -> SeriesData:
    zeros = valuation(b.terms)
    if zeros >= min(len(a.terms), len(b.terms)) or valuation(a.terms) < zeros:
        raise SymodmError("the quotient is no power series: the divisor has more leading zeros than the dividend")
    return multiply(times_power(a, -zeros), power(times_power(b, -zeros), mpq(-1)))


def power(a: SeriesData, exponent: Scalar) -> SeriesData:
    result = _power_from_zero(a, exponent) if a.terms[0] == 0 else _power_from_constant(a, exponent)
    if exponent == 0 or degree(a) == 0:
        return with_degree(result, 0)
    is_natural = isinstance(exponent, mpq) and exponent.denominator == 1 and exponent > 0
    return with_degree(result, degree(a) * int(exponent) if is_natural else math.inf)


def _power_from_constant(a: SeriesData, exponent: Scalar) -> SeriesData:
    if isinstance(exponent, mpq) and isinstance(first := a.terms[0], mpq):
        digits = abs(exponent) * (max(first.numerator.bit_length(), first.denominator.bit_length()) - 1) / 4
        if digits > MAX_LITERAL_DIGITS:
            raise SymodmError(f"E_0 to this power has over {MAX_LITERAL_DIGITS} digits: divide the series by E_0 first")
    factor = scalar(to_sympy(a.terms[0]) ** to_sympy(exponent))
    terms = multiple(_apply(lambda x, p: power_series.unit_power(x, p[0]), a.terms, [exponent]), factor)
    known = inference.power(a.known, exponent, a.terms[0])
    return _chained(terms, known, (a, lambda: multiple(_apply(power_series.quotient, terms, a.terms), exponent)))


def _power_from_zero(a: SeriesData, exponent: Scalar) -> SeriesData:
    if not isinstance(exponent, mpq) or exponent < 0 or exponent.denominator != 1:
        raise SymodmError("this power of a series with a leading zero is no power series: divide out g first")
    size = len(a.terms)
    bare = a._replace(known=Knowledge())
    result = SeriesData((mpq(1),) + (mpq(0),) * (size - 1), (mpq(0),) * size, Knowledge())
    for _ in range(min(int(exponent), size + 1)):
        result = multiply(result, bare)
    return result._replace(known=inference.power(a.known, exponent, a.terms[0]))


def derivative(a: SeriesData) -> SeriesData:
    if len(a.terms) < 2:
        raise SymodmError("too few coefficients for a derivative: the series must reach order 1")
    return rearranged(a, lambda row: _apply(power_series.derivative, row), inference.derivative(a.known))


def log(a: SeriesData) -> SeriesData:
    if a.terms[0] == 0:
        raise SymodmError("the logarithm of a series with a leading zero is no power series: divide out g first")
    terms = (scalar(sympy.log(to_sympy(a.terms[0]))), *_apply(power_series.unit_log, a.terms)[1:])
    return _chained(terms, inference.log(a.known, a.terms[0]), (a, lambda: power(a, mpq(-1)).terms))


def exp(a: SeriesData) -> SeriesData:
    terms = multiple(_apply(power_series.unit_exp, a.terms), scalar(sympy.exp(to_sympy(a.terms[0]))))
    return _chained(terms, inference.exp(a.known), (a, lambda: terms))
