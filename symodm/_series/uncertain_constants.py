"""Uncertain constants in operations that are not linear.

A series that depends on a constant c ± σ is worked out at c and at both ends. That gives two joint changes,

    (E(c + σ) − E(c − σ)) / 2    and    (E(c + σ) + E(c − σ)) / 2 − E(c),

whose sizes add up to the larger distance of each coefficient from its ends.
"""

from collections.abc import Sequence
from dataclasses import replace

import sympy
from gmpy2 import mpq

from .._numbers.conversion import Scalar, rounded, tidy, to_sympy
from .._numbers.precision import working
from .data import SeriesData
from .knowledge import Knowledge, KnownValue, symbols_of
from .known_values import shared
from .sources import Source, own_sigma, sources_of, with_sources
from .term_lists import multiple, term_sum

#: A relative uncertainty below this is that of a float's last bits, whose square no bound can show.
_LAST_BITS = 1e-14


def between_ends(centre: SeriesData, ends: Sequence[tuple[SeriesData, SeriesData]]) -> SeriesData:
    """`centre`, with the uncertainty of each constant for which the two `ends` are given."""
    sources, known = sources_of(centre), centre.known
    for up, down in ends:
        mean = multiple(term_sum(up.terms, down.terms), mpq(1, 2))
        sources += [Source("", term_sum(mean, multiple(other.terms, mpq(-1)))) for other in (down, centre)]
        known = _known_between(known, up.known, down.known)
    result = centre._replace(known=known, first_order=centre.first_order or bool(ends))
    return with_sources(result, own_sigma(centre), sources)


def _known_between(known: Knowledge, up: Knowledge, down: Knowledge) -> Knowledge:
    """What holds at both ends too. An action only places the mappings, so the central one serves."""
    if len({(x.alpha, x.beta, x.may_cancel) for x in (known, up, down)}) > 1:
        known = replace(known.with_beta(None), alpha=None)
    if len({(x.forms, x.base) for x in (known, up, down)}) > 1:
        known = replace(known, forms=(), base=None)
    lower = {value.g: value for value in down.values}
    pairs = ((value, upper) for value, upper in shared(known.values, up.values) if value.g in lower)
    corrections = tuple(map(_widened, known.corrections, up.corrections, down.corrections))
    return replace(known, corrections=corrections).with_values(_widened(x, upper, lower[x.g]) for x, upper in pairs)


def _widened(known: KnownValue, up: KnownValue, down: KnownValue) -> KnownValue:
    x, high, low = (to_sympy(value.value) for value in (known, up, down))
    reach = abs(sympy.expand(high - low)) / 2 + abs(sympy.expand((high + low) / 2 - x))
    return replace(known, sigma=tidy(to_sympy(known.sigma) + reach))


def is_coarse(value: Scalar, sigma: Scalar) -> bool:
    """Whether a number is more uncertain than a float."""
    if sigma == 0 or symbols_of(value) or symbols_of(sigma):
        return bool(sigma != 0)
    with working(64):
        return bool(abs(rounded(sigma)) > _LAST_BITS * abs(rounded(value)))


def has_coarse_terms(a: SeriesData) -> bool:
    return any(map(is_coarse, a.terms, a.sigma))
