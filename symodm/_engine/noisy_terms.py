"""Which terms of an uncertain series are worth summing."""

from gmpy2 import mpfr

from .._numbers.conversion import rounded
from .._numbers.coupling import Coupling, Point, locate
from .._numbers.precision import working
from .._readings.view import View
from .plan import Plan
from .sum import Sum

#: Up to this order no terms are dropped for their noise.
_LEAST_ORDER = 8


def without_idle_terms(plan: Plan, g: Point) -> Plan:
    """Inside the circle, late terms fall far below the noise of the first ones, and then add only time."""
    view = plan.view
    if view.growth or not view.uncertain or g.infinite or plan.order <= 2 * _LEAST_ORDER:
        return plan
    h = view.point(g)
    noise = _plain_noise(view, h, view.order)
    felt = [k for k, c in enumerate(view.coarse) if abs(c) * h.modulus**k > noise / 1000]
    return plan.truncated(order) if (order := max(felt, default=0) + _LEAST_ORDER) < view.order else plan


def _plain_noise(view: View, h: Point, order: int) -> mpfr:
    """That of the worst term of a partial sum."""
    return max(abs(rounded(u)) * h.modulus**k for k, u in enumerate(view.data.sigma[: order + 1]))


def lower_order(best: Sum, g: Coupling) -> int | None:
    """One that may amplify the noise less. None can if the noise is hardly more than that of the first terms."""
    view = best.sampled.family.view
    if view.order <= _LEAST_ORDER or not best.noise_matters:
        return None
    with working(64):
        h = view.point(point := locate(g))
        is_inside = not h.infinite and not view.whole and view.inside_radius(h.modulus)
        if is_inside and best.noise <= 10 * abs(view.line(point)[0]) * _plain_noise(view, h, _LEAST_ORDER):
            return None
    return view.order - view.order // 4
