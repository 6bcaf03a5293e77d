"""The place at which a series leaves a pattern: equations foretold its terms well, and then all miss one by far."""

from typing import NamedTuple

import gmpy2
from gmpy2 import mpfr

from .._kernels.differential_fit import DEGREES_OF_P, Fit, Shape
from .._numbers.precision import working
from .._runtime.cache import cached
from .equations import TRIAL_ORDER, fit_of
from .view import View

#: Equations of higher ranks need too many terms to hold before a break.
_RANKS = (1, 2)
#: A term breaks the pattern if it is missed by so many bits more than the two before it.
_SURPRISE = 10
#: No pattern shows before this order.
_EARLIEST = 4
#: So many terms from the break on are compared with the pattern.
_COMPARED = 3


class Break(NamedTuple):
    """The first order that leaves the pattern, and how far the terms lie from it, from that order on."""

    order: int
    excesses: list[mpfr]


def last_break(view: View) -> Break | None:
    """The last break of a pattern, or None if the series has none."""
    if not _EARLIEST <= view.order <= TRIAL_ORDER:
        return None
    return cached(("break", view), lambda: _last_break(view), _COMPARED, 64)


def _last_break(view: View) -> Break | None:
    with working(64):
        shapes = [Shape(view.growth, rank, free) for rank in _RANKS for free in DEGREES_OF_P]
        fits = [fit_of(view, shape) for shape in shapes if 2 * shape.rank + 1 <= view.order]
    order = next((k for k in range(view.order, _EARLIEST - 1, -1) if _is_a_surprise(fits, k)), None)
    if order is None:
        return None
    pattern = min(fits, key=lambda fit: fit.miss(order - 1))
    with working(pattern.bits):
        foretold = pattern.foretold(order - 1, _COMPARED)
        excesses = [abs(c - guess) for c, guess in zip(view.numbers(0)[order:], foretold)]
        return Break(order, excesses) if gmpy2.is_finite(sum(excesses)) else None


def _is_a_surprise(fits: list[Fit], order: int) -> bool:
    """Whether all fits miss this term by far more than the last two. One that was foretold exactly is enough."""
    miss, last, earlier = (min(fit.miss(k) for fit in fits) for k in (order, order - 1, order - 2))
    is_exact = last <= -fits[0].bits / 2
    return miss > (last if is_exact else max(last, earlier)) + _SURPRISE
