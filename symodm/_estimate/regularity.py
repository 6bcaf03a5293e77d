"""Whether a series is regular. The errors of regular series have a short tail, so they get levels of their own.

A series is regular if, without its first term or its first two, it passes Stieltjes' test: all Hankel determinants are
positive, as far as the uncertainties let one tell. Then nothing hides off the negative axis.
"""

from functools import lru_cache

import numpy as np
from gmpy2 import mpq

from .._kernels.stieltjes import Interval, Refuted, partial_numerators
from .._numbers.arrays import Reals
from .._numbers.conversion import rounded
from .._numbers.points import Points
from .._numbers.precision import starting_bits, working
from .._readings.view import View
from .value_table import ramp

#: Fewer orders pass the test too easily, as ε expansions do, and only the wide levels of short series allow for that.
#: More than the second number are not tested.
_LEAST_ORDER, _HIGHEST_ORDER = 8, 40
#: Beyond this power of k!, the terms no longer fix one Stieltjes function.
_FASTEST_GROWTH = 2
#: Between these angles of h, over π, the cut comes to matter, and a regular series is like any other.
_NEAR_THE_CUT = 0.75, 0.5


def regularity(view: View, h: Points) -> Reals:
    """For each h: 1 for a regular series away from its cut, 0 for any other, and a number between near the cut."""
    return np.asarray(ramp(abs(h.turns), *_NEAR_THE_CUT) * is_regular(view))


@lru_cache(maxsize=32)
def is_regular(view: View) -> bool:
    if (view.order < _LEAST_ORDER and not view.is_short) or view.growth > _FASTEST_GROWTH or not view.real:
        return False
    view = view.truncated(_HIGHEST_ORDER)
    with working(bits := starting_bits(view.order)):
        terms, sigma = view.parts(0)[0], [mpq(abs(rounded(u))) for u in view.data.sigma]
    return any(_passes(terms[start:], sigma[start:], bits) for start in (2, 1))


def _passes(terms: list[mpq], sigma: list[mpq], bits: int) -> bool:
    """Whether the terms may be those of a Stieltjes function, up to its sign."""
    if not all(terms):
        return False
    moments = [c * (-1) ** k * (1 if terms[0] > 0 else -1) for k, c in enumerate(terms)]
    try:
        partial_numerators([Interval(m - u, m + u) for m, u in zip(moments, sigma)], bits)
    except Refuted:
        return False
    return True
