"""Levin's transformation for a slow sum whose terms are uncertain.

At a singular point on the circle of convergence, the partial sums settle like a power of the order. Only Levin's
transformation models that. But there its weights alternate and its terms do not, so each order multiplies the noise by
about three, while a rational approximant merely stops improving. It therefore has a best order of its own.
"""

import math
from operator import attrgetter

import numpy as np

from .._numbers.arrays import log_sizes
from .._numbers.coupling import Point, turn_of
from .._numbers.points import Points
from .._numbers.precision import starting_bits, working
from .._readings.equations import NOISE_GAIN, without_algebraic_noise, without_noisy_end
from .._readings.samples import SAMPLES
from .._readings.view import View
from .._runtime.cache import cached
from .algebraic import degrees
from .levin import Levin

#: So many orders after the last step that is clear of the noise, the last two steps are as small as they get.
_SETTLING = 2


def levin_before_the_noise(view: View) -> list[Levin]:
    """Levin's transformation at that order, if the series has later terms. Otherwise the list is empty."""
    if not (view.uncertain and view.singular_points):
        return []
    order = cached(("best order of Levin", view), lambda: _last_informative_order(view) + _SETTLING, 1, 0)
    return [Levin(view.truncated(order))] if order < view.order else []


def _last_informative_order(view: View) -> int:
    """The last order that moves the sum at the nearest singular point by far more than the noise does.

    An order that noise has left no digit could hide an odd term. It counts, unless an equation has foretold its term.
    """
    shortened = [without_noisy_end(view, 0), *(without_algebraic_noise(view, degree) for degree in degrees(view.order))]
    view = min(shortened, key=attrgetter("order"))
    point, orders = view.singular_points[0].point, tuple(range(view.order + 1))
    with working(starting_bits(view.order)), np.errstate(all="ignore"):
        h = Points([Point(abs(point), turn_of(point))])
        given, *displaced = (Levin(view).approximants((None,), h, orders, i)[0, 0] for i in range(SAMPLES + 1))
        noise = np.max([log_sizes(values - given) for values in displaced], axis=0)
        steps, size = log_sizes(np.diff(given)), log_sizes(given[1:])
    is_noise = (steps <= noise[1:] + math.log10(NOISE_GAIN)) & (noise[1:] < size - 1)
    return max((k for k in orders[1:] if not is_noise[k - 1]), default=view.order)
