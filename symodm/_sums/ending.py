"""Sums of a series that closes with zeros: that of a polynomial, and the doubt whether the series is one."""

from dataclasses import replace

import gmpy2
from gmpy2 import mpc, mpfr, mpq

from .._engine.sum import Sum
from .._numbers.conversion import rounded
from .._numbers.coupling import Coupling, StatedError, locate
from .._numbers.precision import Number, current_bits, working
from .._numbers.uncertainty import LEVELS, Uncertainty
from .._series.operations import SeriesData
from .noise import term_source

OPEN_ZEROS = (
    "the zeros at the end may be padding, a gap or the true end, and the error reaches all three: leave them out, "
    "or say that the series ends with Series(s, exact=True)"
)


def with_open_zeros(best: Sum, data: SeriesData, g: Coupling) -> Sum:
    """The sum `best` of the terms before the zeros, with an error that also holds if the zeros are true ones.

    If they are the end, the sum is the polynomial. If they are a gap, the terms behind it may add as much again.
    """
    doubt = OPEN_ZEROS if best.doubt is None else f"{OPEN_ZEROS}. Besides, {best.doubt}"
    if g._is_infinite or not any(c != 0 for c in data.terms):
        return best.declined(doubt)
    with working(best.bits):
        distance = abs(best.value - sum(_terms_at(data, locate(g).power())))
        return replace(best, aside=best.aside + 2 * distance, doubt=doubt)


def polynomial_sum(data: SeriesData, g: Coupling, of_g: StatedError | None) -> tuple[Number, Uncertainty, bool]:
    """The sum of a series that ends, at the working precision, its uncertainty, and whether the input adds to that."""
    x = locate(g).power()
    terms = _terms_at(data, x)
    value = sum(terms)
    is_exact = not gmpy2.get_context().inexact and all(isinstance(c, mpq) for c in data.terms)
    sources = [term_source(data, k).scaled(x**k) for k, sigma in enumerate(data.sigma) if sigma != 0]
    if of_g:
        sources.append(_moved_by_g(terms, x, of_g.sources))
    rounding = mpfr(0) if is_exact else 16 * len(terms) * gmpy2.fsum(map(abs, terms)) * gmpy2.exp2(-current_bits())
    uncertainty = Uncertainty.total([*sources, Uncertainty.bound([rounding] * len(LEVELS), value)])
    return value.real if isinstance(value, mpc) and not value.imag else value, uncertainty, bool(sources)


def _terms_at(data: SeriesData, x: Number) -> list[Number]:
    return [rounded(c) * x**k for k, c in enumerate(data.terms)]


def _moved_by_g(terms: list[Number], x: Number, of_g: Uncertainty) -> Uncertainty:
    """The error of g times the slope, and a bound on the higher orders."""

    def higher_orders(level: float) -> mpfr:
        t = of_g.at(level) / abs(x)
        return gmpy2.fsum([abs(term) * ((1 + t) ** k - 1 - k * t) for k, term in enumerate(terms) if k > 1])

    slope = sum(k * term for k, term in enumerate(terms)) / x
    return of_g.scaled(slope) + Uncertainty.bound(list(map(higher_orders, LEVELS)), slope)
