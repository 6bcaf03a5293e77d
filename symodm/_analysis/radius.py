"""The radius of convergence from the sizes of the last coefficients, where no single singular point is resolved."""

import math
from dataclasses import replace

import gmpy2
import numpy as np
from gmpy2 import mpfr

from .._numbers.arrays import Reals
from .._numbers.precision import log_size, working
from .._readings.view import View
from .._sums.report import judged
from .singular_plane import SingularPoint

#: The fits take these shares of the terms, from the end: if they are smooth, and if not.
_SHARES, _SHARES_OF_ROUGH_TERMS = (0.25, 0.4), (0.9, 0.5)
_FEWEST_TERMS, _NEIGHBOURS = 4, 3
#: Terms are rough if the second differences of their logarithms vary by more than this.
_ROUGH = 0.1
#: The error is so many times the spread of the fits. With more than the second share of the radius, there is none.
_CAUTION, _VAGUEST = 2.5, 0.4
_NOTE = "no single point is resolved: this is the radius of convergence, and the point may lie anywhere on that circle"


def radius_of_convergence(view: View) -> SingularPoint | None:
    """The radius, or None if the terms follow no geometric law, as for a divergent series or an entire function."""
    with working(64):
        present = [(k, log_size(c)) for k, c in enumerate(view.coarse) if k and c != 0]
        if len(present) < 2 * _FEWEST_TERMS:
            return None
        orders, sizes = np.array(present).T
        is_smooth = view.trend.regular() and np.ptp(np.diff(sizes[-2 * _FEWEST_TERMS :], 2)) < _ROUGH
        slopes = _smooth_slopes(orders, sizes) if is_smooth else _rough_slopes(orders, sizes)
        radii = [gmpy2.exp10(mpfr(-slope / view.stride)) for slope in slopes]
        value = radii[0]
        least_share = 1 / len(present) ** 2 if is_smooth else 3 / len(present)
        error = _CAUTION * max(abs(other - value) for other in radii) + value * least_share
        if not error < _VAGUEST * value:
            return None
        order = view.own_order(view.order)
        exponent = replace(judged(gmpy2.nan(), gmpy2.inf(), "ratios", order), reason="only the radius is known")
        return judged(value, error, "ratios", order, notes=(_NOTE,))._as(SingularPoint, exponent=exponent)


def _smooth_slopes(orders: Reals, sizes: Reals) -> list[float]:
    """The slope of log |E_k| in k, with a power of k beside it and without. For k! the radii differ by a factor e."""
    slopes = []
    for k, y in (_last(orders, sizes, share) for share in _SHARES):
        slopes.append(np.linalg.lstsq(np.column_stack([k, np.log(k), np.ones(len(k))]), y)[0][0])
        slopes.append(np.polyfit(k, y, 1)[0])
    return slopes


def _rough_slopes(orders: Reals, sizes: Reals) -> list[float]:
    """The slope of the outline of terms that beat or scatter."""
    trend = np.polyval(np.polyfit(orders, sizes, 1), orders)
    excess = sizes - trend
    outline = trend + [max(excess[max(i - _NEIGHBOURS, 0) : i + _NEIGHBOURS + 1]) for i in range(len(sizes))]
    return [np.polyfit(*_last(orders, outline, share), 1)[0] for share in _SHARES_OF_ROUGH_TERMS]


def _last(orders: Reals, sizes: Reals, share: float) -> tuple[Reals, Reals]:
    count = max(math.ceil(share * len(orders)), _FEWEST_TERMS)
    return orders[-count:], sizes[-count:]
