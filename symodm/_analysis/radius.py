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

#: Each fit takes this share of the terms, from the end.
_SHARES = 0.25, 0.4
_FEWEST_TERMS, _NEIGHBOURS = 4, 3
#: The error is so many times the spread of the fits. With more than the second share of the radius, there is none.
_CAUTION, _VAGUEST = 2.5, 0.4
_NOTE = "no single point is resolved: this is the radius of convergence, and the point may lie anywhere on that circle"


def radius_of_convergence(view: View) -> SingularPoint | None:
    """None if the terms do not settle on a geometric law, as for a divergent series or an entire function."""
    with working(64):
        present = [(k, log_size(c)) for k, c in enumerate(view.coarse) if k and c != 0]
        if len(present) < 2 * _FEWEST_TERMS:
            return None
        orders, sizes = np.array(present).T
        slopes = [slope for share in _SHARES for slope in _slopes(orders, sizes, share, view.trend.regular())]
        radii = [gmpy2.exp10(mpfr(-slope / view.stride)) for slope in slopes]
        value = radii[0]
        error = _CAUTION * max(abs(other - value) for other in radii) + value / len(present) ** 2
        if not error < _VAGUEST * value:
            return None
        order = view.own_order(view.order)
        exponent = replace(judged(gmpy2.nan(), gmpy2.inf(), "ratios", order), reason="only the radius is known")
        return judged(value, error, "ratios", order, notes=(_NOTE,))._as(SingularPoint, exponent=exponent)


def _slopes(orders: Reals, sizes: Reals, share: float, is_smooth: bool) -> tuple[float, float]:
    """The slope of log |E_k| in k, with a power of k beside it and without. For k! they differ by a factor e."""
    count = max(math.ceil(share * len(orders)), _FEWEST_TERMS if is_smooth else 2 * _FEWEST_TERMS)
    k, y = orders[-count:], sizes[-count:]
    if not is_smooth:  # the outline of terms that beat
        trend = np.polyval(np.polyfit(k, y, 1), k)
        y = trend + [max((y - trend)[max(i - _NEIGHBOURS, 0) : i + _NEIGHBOURS + 1]) for i in range(count)]
    with_a_power = np.linalg.lstsq(np.column_stack([k, np.log(k), np.ones(count)]), y)[0][0]
    return float(with_a_power), float(np.polyfit(k, y, 1)[0])
