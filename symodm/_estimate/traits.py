"""What the series itself says about how far its sum at one coupling can be trusted.

With c_k = log₁₀|E_k|, the bend at k is how far c_k lies above the line through its neighbours. The bends of a regular
series change slowly, or those at even and odd k do. Where they do not, the next coefficients may hold a surprise.
"""

import math
from functools import lru_cache

import numpy as np

from .._numbers.arrays import Reals
from .._numbers.coupling import Point
from .._numbers.points import Points
from .._readings.view import View
from .short_series import is_fully_known, is_simple

#: Those of the series, and then those of the coupling.
TRAITS = (
    *("log order", "roughness", "spike", "exponents known", "converges", "fast growth", "zeros", "turns"),
    *("strong terms", "simple", "fully known", "strength", "nearness", "angle"),
)
_DECADES_PER_BIT = math.log10(2)


def traits_of(view: View, h: Points) -> Reals:
    """The TRAITS at each h."""
    strength = strength_at(view, h)
    nearness = [_nearness(view, point) for point in h.each] if view.singular_points and not h.infinite else 0
    columns = *_of_the_series(view), np.clip(strength, -1.5, 4), nearness, np.minimum(abs(h.turns), 1.5)
    return np.stack(np.broadcast_arrays(*columns), axis=-1, dtype=float)


def strength_at(view: View, h: Points) -> Reals:
    """How far each h lies beyond the local radius of convergence, in decades."""
    return np.asarray(h.log_moduli - view.trend.log_radius(view.order) * _DECADES_PER_BIT)


def _nearness(view: View, h: Point) -> float:
    """To a singular point, in decades. There most methods converge only like a power of the order."""
    distance = min(abs(h.power() / point - 1) for point, _, _ in view.singular_points)
    return -math.log10(min(float(distance) + 0.003, 1))


@lru_cache(maxsize=32)
def _of_the_series(view: View) -> tuple[float, ...]:
    bends = [bits * _DECADES_PER_BIT for bits in view.trend.bends()]
    change = min(max([abs(a - b) for a, b in zip(bends, bends[lag:])][-2:], default=3) for lag in (1, 2))
    return (
        math.log10(min(max(view.order, 2), 150)),
        math.log10(0.003 + (min(change, 3) if len(bends) > 1 else 0.3)),
        min(max([0.5, *bends[1:]]) - 0.5, 2),
        view.known.alpha is not None and view.known.beta is not None,
        view.growth == 0,
        math.log2(min(max(view.growth, 1), 6)),
        min(3 * sum(c == 0 for c in view.coarse) / len(view.coarse), 1),
        view.trend.has_turned(),
        math.log2(1 + min(len(view.whole_knowledge.strong), 7)),
        is_simple(view),
        is_fully_known(view),
    )
