"""The operations of a Series: on the coefficients and their uncertainties, with `inference.py` for the rest.

Uncertainties propagate to first order. The terms' own add by size, since rounding errors may all point one way.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import cache, reduce

import sympy
from gmpy2 import mpq

from .._kernels import power_series
from .._kernels.power_series import Terms, valuation
from .._numbers.conversion import Scalar, rounded, scalar, to_sympy
from .._numbers.precision import working
from .._runtime.errors import MAX_LITERAL_DIGITS, SymodmError
from . import inference
from .data import SeriesData
from .knowledge import EquivalentForm, Knowledge, symbols_of
from .sources import Source, own_sigma, sources_of, with_sources
from .term_lists import applied, multiple, on_a_field, term_sum

#: A coefficient has cancelled if it is smaller than one of its parts by this factor.
_CANCELLED = 4


def degree(a: SeriesData) -> float:
    """The highest power of g in the whole series: infinite, unless it is known to end."""
    if not a.ends:
        return math.inf
    return max((k for k, (c, u) in enumerate(zip(a.terms, a.sigma)) if c != 0 or u != 0), default=0)


def with_degree(a: SeriesData, highest: float) -> SeriesData:
    """The series, which is known to have no power of g above the `highest`."""
    return a._replace(ends=highest < len(a.terms))


def spread(sigma: Terms, slope: Callable[[], Terms]) -> tuple[Scalar, ...]:
    """The uncertainty of f(a), from that of a and the series f′(a)."""
    if not any(sigma):
        return tuple(sigma)
    return on_a_field(power_series.product, [abs(x) for x in slope()], sigma)


def _chained(terms: Terms, known: Knowledge, *operands: tuple[SeriesData, Callable[[], Terms]]) -> SeriesData:
    """A function with these `terms`, of operands that each come with the series of the derivative by it."""
    slopes = [(a, cache(slope)) for a, slope in operands]
    own = reduce(term_sum, (spread(own_sigma(a), slope) for a, slope in slopes))
    sources = (
        Source(origin, on_a_field(power_series.product, slope(), change))
        for a, slope in slopes
        for origin, change in sources_of(a)
    )
    return with_sources(SeriesData(tuple(terms), (), known, mixed=any(own)), own, sources)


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

    terms, sigma = applied(horner, a.terms, [offset, slope]), applied(horner, a.sigma, [abs(offset), abs(slope)])
    return SeriesData(terms, sigma, Knowledge(), mixed=any(sigma))


def sliced(a: SeriesData, start: int, stop: int | None = None) -> SeriesData:
    return with_degree(rearranged(a, lambda row: row[start:stop], a.known), degree(a) - start)


def times_power(a: SeriesData, n: int) -> SeriesData:
    """g**n · a. For n < 0 the terms that drop out must be zero."""
    if n == 0:
        return a
    padding, dropped = (mpq(0),) * max(n, 0), max(-n, 0)
    return rearranged(a, lambda row: padding + row[dropped:], inference.in_other_powers(a.known, n))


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
    own = own_sigma(a), own_sigma(b)
    total = SeriesData(terms, (), known, mixed=a.mixed or b.mixed or all(map(any, own)))
    total = with_sources(total, term_sum(*own), sources_of(a) + sources_of(b))
    return with_degree(total, max(degree(a), degree(b)))


def add_constant(a: SeriesData, value: Scalar, uncertainty: Scalar) -> SeriesData:
    terms = term_sum(a.terms[:1], [value]) + a.terms[1:]
    sigma = term_sum(a.sigma[:1], [uncertainty]) + a.sigma[1:]
    return a._replace(terms=terms, sigma=sigma, known=inference.plus_constant(a.known, value, uncertainty))


def scale(a: SeriesData, value: Scalar, uncertainty: Scalar, stated: bool = False) -> SeriesData:
    """A `stated` uncertainty of the factor is joint. One that only comes from its rounding is not worth the record."""
    own, mixed = multiple(own_sigma(a), abs(value)), a.mixed
    sources = [Source(origin, multiple(change, value)) for origin, change in sources_of(a)]
    if stated:
        sources.append(Source("", multiple(a.terms, uncertainty)))
    elif uncertainty != 0:
        own, mixed = term_sum(own, multiple([abs(x) for x in a.terms], uncertainty)), True
    known = inference.times_constant(a.known, value, uncertainty)
    scaled = with_sources(a._replace(terms=multiple(a.terms, value), known=known, mixed=mixed), own, sources)
    return with_degree(scaled, 0 if value == 0 and uncertainty == 0 else degree(a))


def multiply(a: SeriesData, b: SeriesData) -> SeriesData:
    terms = on_a_field(power_series.product, a.terms, b.terms)
    parts = (_by_leading_term(x.terms, y.terms) for x, y in ((a, b), (b, a)))
    known = inference.times(a.known, b.known, _has_large_order(a) and cancels(terms, *parts))
    product = _chained(terms, known, (a, lambda: b.terms), (b, lambda: a.terms))
    return with_degree(product, degree(a) + degree(b))


def divide(a: SeriesData, b: SeriesData) -> SeriesData:
    """For a dividend with as many leading zeros as the divisor, or more."""
    zeros = valuation(b.terms)
    if zeros >= min(len(a.terms), len(b.terms)):
        raise SymodmError("no term of the quotient is known, since the divisor starts with too many zeros")
    a, b = times_power(a, -zeros), times_power(b, -zeros)
    terms, first = on_a_field(power_series.quotient, a.terms, b.terms), b.terms[0]
    # At large k, 1/b has the terms of b, up to a factor.
    parts = (_by_leading_term(x, y) for x, y in (([1 / first], a.terms), (multiple(a.terms, 1 / first**2), b.terms)))
    inverse = inference.power(b.known, mpq(-1), first)
    known = inference.times(a.known, inverse, _has_large_order(a) and cancels(terms, *parts))

    def over_b(row: Terms) -> Terms:
        return on_a_field(power_series.quotient, row, b.terms)

    one = (mpq(1), *[mpq(0)] * len(terms))
    found = _chained(terms, known, (a, lambda: over_b(one)), (b, lambda: over_b(multiple(terms, mpq(-1)))))
    return with_degree(found, degree(a) if degree(b) == 0 else math.inf)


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
    terms = multiple(on_a_field(lambda x, p: power_series.unit_power(x, p[0]), a.terms, [exponent]), factor)
    known = inference.power(a.known, exponent, a.terms[0])
    return _chained(terms, known, (a, lambda: multiple(on_a_field(power_series.quotient, terms, a.terms), exponent)))


def _power_from_zero(a: SeriesData, exponent: Scalar) -> SeriesData:
    """For a natural exponent."""
    size = len(a.terms)
    bare = a._replace(known=Knowledge())
    result = SeriesData((mpq(1),) + (mpq(0),) * (size - 1), (mpq(0),) * size, Knowledge())
    for _ in range(min(int(exponent), size + 1)):
        result = multiply(result, bare)
    return result._replace(known=inference.power(a.known, exponent, a.terms[0]))


def derivative(a: SeriesData) -> SeriesData:
    if len(a.terms) < 2:
        raise SymodmError("too few coefficients for a derivative: the series must reach order 1")
    return rearranged(a, lambda row: applied(power_series.derivative, row), inference.derivative(a.known))


def derivative_of_terms(a: SeriesData, n: int) -> SeriesData:
    """The n-th derivative of the polynomial that the terms make, with as many terms, and nothing known."""

    def rule(row: tuple[Scalar, ...]) -> tuple[Scalar, ...]:
        return tuple(math.perm(k, n) * c for k, c in enumerate((*row, *[mpq(0)] * n)))[n:]

    return rearranged(a, rule, Knowledge())


def log(a: SeriesData) -> SeriesData:
    """For a series with a constant term."""
    terms = (scalar(sympy.log(to_sympy(a.terms[0]))), *on_a_field(power_series.unit_log, a.terms)[1:])
    return _chained(terms, inference.log(a.known, a.terms[0]), (a, lambda: power(a, mpq(-1)).terms))


def exp(a: SeriesData) -> SeriesData:
    terms = multiple(on_a_field(power_series.unit_exp, a.terms), scalar(sympy.exp(to_sympy(a.terms[0]))))
    return _chained(terms, inference.exp(a.known), (a, lambda: terms))
