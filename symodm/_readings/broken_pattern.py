"""The place at which a series leaves a pattern: equations foretold its terms well, and then all miss one by far."""

from typing import NamedTuple

import gmpy2
from gmpy2 import mpfr

from .._kernels.differential_fit import DEGREES_OF_P, Fit, Shape
from .._numbers.conversion import rounded
from .._numbers.precision import working
from .._runtime.cache import cached
from .equations import NOISE_GAIN, TRIAL_ORDER, fit_of
from .view import View

#: Equations of higher ranks need too many terms to hold before a break.
_RANKS = (1, 2)
#: A term breaks the pattern if it is missed by so many bits more than the two before it.
_SURPRISE = 10
#: One term that was foretold so many bits better than the next one is no chance.
_NO_CHANCE = 60
#: No pattern shows before this order.
_EARLIEST = 4
#: Later terms are back on the pattern if they miss it by less than this share of what the first one does.
_RETURN = 1 / 30
#: So many terms from the break on are compared with the pattern.
_COMPARED = 3


class Break(NamedTuple):
    """The first order that leaves the pattern, and how far the terms lie from it, from that order on."""

    order: int
    excesses: list[mpfr]
    #: Whether the terms behind it return to the pattern.
    is_isolated: bool
    #: The order of the break before this one, if there is any.
    earlier: int | None


def last_break(view: View) -> Break | None:
    """The last break of a pattern, or None if the series has none."""
    if not _EARLIEST <= view.order <= TRIAL_ORDER:
        return None
    return cached(("break", view), lambda: _last_break(view), _COMPARED, 64)


def _last_break(view: View) -> Break | None:
    with working(64):
        shapes = [Shape(view.growth, rank, free) for rank in _RANKS for free in DEGREES_OF_P]
        fits = [fit_of(view, shape) for shape in shapes if 2 * shape.rank + 1 <= view.order]
    surprises = (k for k in range(view.order, _EARLIEST - 1, -1) if _is_a_surprise(fits, k))
    if (order := next(surprises, None)) is None:
        return None
    pattern = min(fits, key=lambda fit: fit.miss(order - 1))
    with working(pattern.bits):
        given, foretold = view.numbers(0)[order : order + _COMPARED], pattern.foretold(order - 1, _COMPARED)
        if not gmpy2.is_finite(sum(foretold)):
            return None
        # An equation may foretell anything at all. The surprise is no larger than the terms around it.
        sizes = [_size_around(pattern, k) for k in range(order, order + len(given))]
        excesses = [min(abs(c - guess), abs(c) + size) for c, guess, size in zip(given, foretold, sizes)]
        if excesses[0] <= NOISE_GAIN * abs(rounded(view.data.sigma[order])):
            return None
        first, *later = (excess / (abs(guess) or size) for excess, guess, size in zip(excesses, foretold, sizes))
        return Break(order, excesses, bool(later) and max(later) < _RETURN * min(first, 1), next(surprises, None))


def _size_around(fit: Fit, order: int) -> mpfr:
    """The size that the two terms before this order suggest for it."""
    return gmpy2.exp2(max(fit.transform.envelope[order - 2 : order])) * fit.transform.unit_of(order)


def _is_a_surprise(fits: list[Fit], order: int) -> bool:
    """Whether all fits miss this term by far more than the last two. One that was foretold sharply is enough."""
    # To miss by more than the term itself says no more.
    miss, last, earlier = (min(0, *(fit.miss(k) for fit in fits)) for k in (order, order - 1, order - 2))
    return miss > min(last + _NO_CHANCE, max(last, earlier) + _SURPRISE)
