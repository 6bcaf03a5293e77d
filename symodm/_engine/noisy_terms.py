"""Which terms of an uncertain series are worth summing."""

from statistics import median_high

from gmpy2 import mpfr

from .._numbers.conversion import rounded
from .._numbers.coupling import Coupling, Point, locate
from .._numbers.precision import log_size, working
from .._readings.view import View
from .ensemble import Ensemble
from .policy import Policy
from .sum import Sum

#: Noise this far below the error of truncation cannot be its cause.
_SWAMPED = 100


def without_idle_terms(ensemble: Ensemble, g: Point) -> Ensemble:
    """The ensemble without the late terms that lie far below the noise of the first ones, and so add only time."""
    view, policy = ensemble.view, ensemble.policy
    is_long = ensemble.order > 2 * policy.least_order
    if not (policy.short_of_idle_terms and is_long and view.uncertain) or view.growth or g.infinite:
        return ensemble
    h = view.point(g)
    noise = _plain_noise(view, h, view.order)
    felt = [k for k, c in enumerate(view.coarse) if abs(c) * h.modulus**k > noise / 1000]
    order = max(felt, default=0) + policy.least_order
    return ensemble.truncated(order) if order < view.order else ensemble


def _plain_noise(view: View, h: Point, order: int) -> mpfr:
    """The noise of the worst term of a partial sum."""
    return max(abs(rounded(u)) * h.modulus**k for k, u in enumerate(view.data.sigma[: order + 1]))


def _relative_noise(view: View, policy: Policy) -> mpfr:
    """The relative uncertainty of a typical one among the first terms."""
    first = zip(view.coarse[: policy.least_order + 1], view.data.sigma)
    return median_high([abs(rounded(u) / c) for c, u in first if c != 0] or [mpfr(0)])


def is_mostly_noise(view: View, policy: Policy) -> bool:
    """Whether the terms have so few digits for their number that an equation would be fitted to their noise."""
    return view.uncertain and -log_size(_relative_noise(view, policy)) < policy.digits_for_each_order * view.order


def lower_order(best: Sum, g: Coupling, policy: Policy) -> int | None:
    """An order that may amplify the noise less, or None if the noise is hardly more than that of the first terms."""
    view = best.sampled.family.view
    if view.order <= policy.least_order or not best.noise:
        return None
    with working(64):
        # In such a series the steps between orders are noise too, and pass for the error of truncation.
        is_noisy = is_mostly_noise(view, policy) and best.noise > best.truncation[1] / _SWAMPED
        if not (best.noise_matters or is_noisy):
            return None
        h = view.point(point := locate(g))
        kept_digits = policy.kept_digits[h.infinite or not view.inside_radius(h.modulus)]
        if not view.growth and best.noise < abs(best.value) * _relative_noise(view, policy) ** kept_digits:
            return None
        is_inside = not h.infinite and not view.whole and view.inside_radius(h.modulus)
        if is_inside and best.noise <= 10 * abs(view.line(point)[0]) * _plain_noise(view, h, policy.least_order):
            return None
    return max(view.order // 2, policy.least_order) if is_noisy and view.growth else view.order - view.order // 4
