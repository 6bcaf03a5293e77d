"""The sum of a series that ends."""

import gmpy2
from gmpy2 import mpc, mpfr, mpq

from .._engine.ending import terms_at
from .._numbers.coupling import Coupling, StatedError, locate
from .._numbers.precision import Number, current_bits
from .._numbers.uncertainty import LEVELS, Uncertainty
from .._series.data import SeriesData
from .noise import term_source


def polynomial_sum(data: SeriesData, g: Coupling, of_g: StatedError | None) -> tuple[Number, Uncertainty, bool]:
    """The sum of a series that ends, at the working precision, its uncertainty, and whether the input adds to that."""
    x = locate(g).power()
    terms = terms_at(data, x)
    value = sum(terms)
    is_exact = not gmpy2.get_context().inexact and all(isinstance(c, mpq) for c in data.terms)
    sources = [term_source(data, k).scaled(x**k) for k, sigma in enumerate(data.sigma) if sigma != 0]
    if of_g:
        sources.append(_moved_by_g(terms, x, of_g.sources))
    rounding = mpfr(0) if is_exact else 16 * len(terms) * gmpy2.fsum(map(abs, terms)) * gmpy2.exp2(-current_bits())
    uncertainty = Uncertainty.total([*sources, Uncertainty.bound([rounding] * len(LEVELS), value)])
    return value.real if isinstance(value, mpc) and not value.imag else value, uncertainty, bool(sources)


def _moved_by_g(terms: list[Number], x: Number, of_g: Uncertainty) -> Uncertainty:
    """The error of g times the slope, and a bound on the higher orders."""

    def higher_orders(level: float) -> mpfr:
        t = of_g.at(level) / abs(x)
        return gmpy2.fsum([abs(term) * ((1 + t) ** k - 1 - k * t) for k, term in enumerate(terms) if k > 1])

    slope = sum(k * term for k, term in enumerate(terms)) / x
    return of_g.scaled(slope) + Uncertainty.bound(list(map(higher_orders, LEVELS)), slope)
