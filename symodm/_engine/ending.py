"""The doubt whether a series that closes with zeros is a polynomial."""

from dataclasses import replace

from .._numbers.conversion import rounded
from .._numbers.coupling import Coupling, locate
from .._numbers.precision import Number, working
from .._series.data import SeriesData
from .sum import Sum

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
        distance = abs(best.value - sum(terms_at(data, locate(g).power())))
        return replace(best, aside=best.aside + 2 * distance, doubt=doubt)


def terms_at(data: SeriesData, x: Number) -> list[Number]:
    return [rounded(c) * x**k for k, c in enumerate(data.terms)]
