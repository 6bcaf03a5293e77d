"""One series inside another, and the inverse series. Their uncertainties need only the powers of one series.

E(t) = Σ E_k t**k                δE(t) = Σ δE_k t**k + E′(t) δt
g = Σ b_k E(g)**k                δb = −Σ δE_k (b**(k+1))′ / (k+1)
"""

from collections.abc import Iterator
from itertools import islice

import sympy
from gmpy2 import mpq

from .._kernels import power_series
from .._kernels.power_series import Terms
from .._numbers.conversion import Scalar
from .._numbers.way_in import measured
from .._runtime.errors import MAX_ORDER, SymodmError
from .._runtime.progress import progress
from . import inference, operations
from .data import SeriesData
from .from_sympy import polynomial_degree, taylor_coefficients
from .knowledge import Knowledge, KnownValue, is_nonzero
from .sources import Source, own_sigma, sources_of, with_sources
from .term_lists import applied, multiple, on_a_field, term_sum

_ZERO = mpq(0)
#: How far an inner expression is searched for its first term.
_HIGHEST_START = 8


def composed(a: SeriesData, t: SeriesData) -> SeriesData:
    """a(t(g)), to the last order that the unknown terms of neither can change."""
    t = _with_plain_start(t)
    if t.terms[0] != 0:
        raise SymodmError(
            "the inner series does not start with 0, so every unknown coefficient of the outer one would change "
            "the result: subtract its constant term"
        )
    start, first = _first_power(t), _first_power(a)
    size = min(start * len(a.terms), len(t.terms) + start * (first - 1), MAX_ORDER + 1)
    inner = _padded(t.terms, size)
    terms = on_a_field(power_series.composition, a.terms, inner)
    sigma = _weighted_sizes(own_sigma(a), _powers_as_scalars(inner), size) if any(a.sigma) else (_ZERO,) * size
    sources = [Source(origin, on_a_field(power_series.composition, change, inner)) for origin, change in sources_of(a)]
    if any(t.sigma):
        slope = on_a_field(power_series.composition, applied(power_series.derivative, (*a.terms, _ZERO)), inner)
        sigma = term_sum(sigma, operations.spread(_padded(own_sigma(t), size), lambda: slope))
        sources += [Source(origin, _product(slope, _padded(change, size))) for origin, change in sources_of(t)]
    known = Knowledge()
    if start == 1 and size > 1 and t.terms[1] != 0:
        # At large k the result is E_k t_1**k + E_1 t_k, up to factors that do not grow.
        outer = applied(lambda terms, slope: [c * slope[0] ** k for k, c in enumerate(terms)], a.terms, t.terms[1:2])
        cancels = operations.cancels(terms, outer, multiple(inner, a.terms[1]))
        known = inference.composed(a.known, t.known, t.terms[1], cancels)
    known = known.with_values(inference.composed_values(a.known, t.known))
    result = with_sources(SeriesData(terms, (), known, mixed=any(sigma)), sigma, sources)
    return operations.with_degree(result, max(operations.degree(a), 1) * max(operations.degree(t), 1))


def composed_with_expression(a: SeriesData, expression: sympy.Expr) -> SeriesData:
    """The variable is the symbol called g, or else the only one."""
    symbols = [x for x in expression.free_symbols if x.name == "g"] or list(expression.free_symbols)
    if len(symbols) != 1:
        raise SymodmError("the inner expression needs one variable: call it g, or use Series.from_expr first")
    [g] = symbols

    def expanded(order: int | None) -> SeriesData:
        terms, sigma, _ = zip(*map(measured, taylor_coefficients(expression, g, order)))
        return SeriesData(terms, sigma, Knowledge())

    if expression.has(sympy.Order):
        return composed(a, expanded(None))
    start = _first_power(expanded(_HIGHEST_START))
    order = min(start * len(a.terms), MAX_ORDER)
    t = operations.with_degree(
        expanded(order)._replace(known=Knowledge(growth=_ZERO)), polynomial_degree(expression, g)
    )
    result = composed(a, t)
    factor, power = expression.as_coeff_exponent(g)
    if factor.has(g) or power != start:
        return result
    stretched = inference.at_monomial(a.known, KnownValue(None, t.terms[start], t.sigma[start]), start)
    return result._replace(known=stretched)


def reverted(a: SeriesData) -> SeriesData:
    """The series b with a(b(g)) = g."""
    a = _with_plain_start(a)
    if a.terms[0] != 0:
        raise SymodmError("a series with a constant term cannot be reverted: subtract it, as in (s - s[0]).reverted()")
    if len(a.terms) < 2:
        raise SymodmError("too few coefficients: a series cannot be reverted unless it reaches order 1")
    if not is_nonzero(KnownValue(None, a.terms[1], a.sigma[1])):
        raise SymodmError(
            "a series whose linear term is zero, or may be, cannot be reverted: the inverse has fractional powers. "
            "Divide out g, or take a root of the series, first"
        )
    terms = on_a_field(power_series.reversion, a.terms)
    sigma = own_sigma(a)
    if any(sigma):
        size, powers = len(terms), islice(_powers_as_scalars((*terms, _ZERO)), 1, None)
        slopes = (multiple(power_series.derivative(power), mpq(1, k)) for k, power in enumerate(powers, 1))
        sigma = _weighted_sizes(sigma, slopes, size)
    minus_slope = multiple((*power_series.derivative(terms), _ZERO), mpq(-1))
    sources = (
        Source(origin, _product(minus_slope, on_a_field(power_series.composition, change, terms)))
        for origin, change in sources_of(a)
    )
    return with_sources(
        SeriesData(terms, (), inference.reverted(a.known, a.terms[1]), mixed=any(sigma)), sigma, sources
    )


def _product(a: Terms, b: Terms) -> tuple[Scalar, ...]:
    return on_a_field(power_series.product, a, b)


def _with_plain_start(a: SeriesData) -> SeriesData:
    """The first two terms in a form that shows whether they are zero."""
    return a._replace(terms=on_a_field(list, a.terms[:2]) + a.terms[2:])


def _first_power(a: SeriesData) -> int:
    """The lowest power above the constant that may be present."""
    return 1 + min(power_series.valuation(a.terms[1:]), power_series.valuation(a.sigma[1:]))


def _padded(terms: Terms, size: int) -> tuple[Scalar, ...]:
    return (*terms, *(_ZERO,) * size)[:size]


def _powers_as_scalars(t: Terms) -> Iterator[Terms]:
    """t**0, t**1, … for t[0] = 0, as long as they are not zero to the order of t."""
    size, zeros = len(t), power_series.valuation(t)
    body = _padded([mpq(1)], size)
    for k in progress(range(0, size, zeros), "powers of a series"):
        body = _product(body[: size - k], t[zeros:]) if k else body
        yield (_ZERO,) * k + body


def _weighted_sizes(weights: Terms, rows: Iterator[Terms], size: int) -> tuple[Scalar, ...]:
    """Σ_k weights[k] · |rows[k]|, term by term."""
    total = (_ZERO,) * size
    for weight, row in zip(weights, rows):
        if weight != 0:
            total = term_sum(total, multiple([abs(x) for x in row], weight))
    return total
