"""Where the ray to h crosses the cut of Padé's approximants in g, as it does at an avoided crossing of two levels.

Near such a crossing at h = x, the two levels are a smooth function ± (s/2) √((h − x)² + w²), where s is the difference
of their slopes. Padé's approximants cut this root from x − iw to x + iw, so behind it they converge to the other level,
which is off by about s (h − x + w). They draw the cut as a chain of poles or, if it is narrow, as one pole on the ray.
The residues add up to r = s w²/4, and the poles move with the order, by a share of x that is at least about r / s x².

So a pole may be such a cut unless it stands stiller than any likely slope s allows.
"""

from collections.abc import Sequence
from operator import mul
from typing import NamedTuple

import gmpy2
import numpy as np
from gmpy2 import mpc, mpfr

from .._kernels.polynomials import powers
from .._kernels.quick_roots import quick_roots
from .._kernels.roots import rounded_zeros
from .._numbers.arrays import Array, Reals, log_sizes
from .._numbers.coupling import Coupling, Point, locate, phase, turn_of
from .._numbers.points import Points
from .._numbers.precision import NOTHING, Number, current_bits, log_size, starting_bits, working
from .._readings.view import View
from .._runtime.cache import cached
from .family import recent_orders
from .pade import PadeInG, fraction_in_g

#: The cut is looked for between these orders.
_LOWEST_ORDER, _HIGHEST_ORDER = 4, 40
#: A pole persists if another order has one within this share of its size.
_PERSISTENT = 0.1
#: The slopes of two levels differ by about the first factor times the slope of one, and by at most the second.
_USUAL_SLOPE, _STEEPEST = 2, 30
#: A pole whose residue is below this share of the function is an artefact of the approximant, or of rounding.
_FAINTEST = 1e-8
#: A level is straight if it bends by less than the first share. A pole then counts if it has the second of the bend.
_STRAIGHT, _OF_THE_BEND = 0.02, 5e-4
#: Residues cancel if their sum is below this share of the sum of their sizes.
_CANCELLING = 0.25
#: A pole within this angle is on the ray.
_ON_THE_RAY = 1e-9
#: A singular point is believed if it is known to this share of its size.
_SHARP = 1e-3
#: An exponent so near to a whole number may be whole. A narrow crossing passes for such a point, as for a pole.
_WHOLE = 0.2
#: The function is sampled at these shares of the way to a pole. Their median is safe from one zero or pole.
_SAMPLED_AT = 0.3, 0.45, 0.7


class Beyond(NamedTuple):
    """For each coupling, Padé's value of E, and the logarithms of its step and of the jump to the true sheet."""

    value: Array
    step: Reals
    jump: Reals


class _Crossing(NamedTuple):
    """x, w and s."""

    place: mpfr
    width: mpfr
    slope: mpfr


class _Pole(NamedTuple):
    place: mpc
    residue: Number
    #: The distance to the nearest pole of each other order, as a share of its size, in rising order.
    moves: list[mpfr]


def beyond_the_cut(view: View, couplings: Sequence[Coupling]) -> Beyond | None:
    """Padé's values and how far off they may be, or None if no ray has a crossing in its way."""
    if view.order < _LOWEST_ORDER:
        return None
    family = PadeInG(view.truncated(_HIGHEST_ORDER))
    with working(starting_bits(family.view.order)):
        g = Points(map(locate, couplings))
        if g.infinite:
            return None
        h = family.view.points(g).each
        farthest = {point.turn: point for point in sorted(h) if _may_be_behind(family.view, point)}
        on_rays = {turn: _crossings(family, end) for turn, end in farthest.items()}
        jumps = np.array([_jump(on_rays[p.turn], p) if _may_be_behind(family.view, p) else NOTHING for p in h])
        if not (jumps > NOTHING).any():
            return None
        values = family.values((None,), g, recent_orders(family.view.order)[:3])[:, 0]
        steps = log_sizes(values[:, 1:] - values[:, :1]).max(axis=-1)
        factors = log_sizes(family.view.lines(g)[0])
        return Beyond(values[:, 0], steps, np.where(jumps > NOTHING, jumps + factors, NOTHING))


def _may_be_behind(view: View, h: Point) -> bool:
    """Whether a crossing can lie on the ray to h, for all that is known of the nearest singular point.

    None lies short of that point. If it is a branch point on the ray, the poles behind it draw a true cut.
    """
    if h.arc or not view.singular_points:
        return not h.arc
    point, exponent, width = view.singular_points[0]
    if not width < _SHARP * abs(point):
        return True
    is_on_the_ray = abs(point - abs(point) * phase(h.turn)) < width
    whole = gmpy2.rint(exponent.real)
    is_a_true_cut = is_on_the_ray and (abs(exponent - whole) > _WHOLE or whole in (0, 1))  # 0 and 1 have logarithms
    return not (is_a_true_cut or view.inside_radius(h.modulus))


def _jump(crossings: Sequence[_Crossing], h: Point) -> float:
    """The logarithm of the distance to the other level, at the worst of the crossings before h."""
    jumps = (log_size(slope * (h.modulus - x + width)) for x, width, slope in crossings if x < h.modulus)
    return max(jumps, default=NOTHING)


def _crossings(family: PadeInG, end: Point) -> list[_Crossing]:
    """The crossings that any of the last three orders shows on a ray. Some beyond its `end` may be left out."""
    order = family.view.order
    families = [family.truncated(k) for k in recent_orders(order)[:3]]
    if not any(_has_a_pole_before(each, end) for each in families):
        return []
    poles = cached(("moving poles", family), lambda: _moving_poles(families), order, current_bits())
    found = (_crossing(each, pole, own, end.turn) for each, own in zip(families, poles) for pole in own)
    return [crossing for crossing in found if crossing]


def _crossing(family: PadeInG, pole: _Pole, poles: Sequence[_Pole], turn: mpfr) -> _Crossing | None:
    """The crossing for which one of the `poles` of an approximant may stand, if there is any on this ray."""
    z = pole.place / phase(turn)
    if not z.real > 0:
        return None
    x = 1 / (1 / z).real  # the cut is straight in 1/h
    angle, move = abs(z.imag) / z.real, min(pole.moves[-1], _PERSISTENT)
    if not angle**2 < 4 * move:  # (w / x)² is at most 4 times the move, so the ray passes beside the cut
        return None
    chain = [other.residue for other in poles if abs(other.place - pole.place) <= 3 * x * max(angle, move)]
    if not abs(sum(chain)) > _CANCELLING * sum(map(abs, chain)):  # the splinters of a multiple pole
        return None
    residue = abs(pole.residue)
    slope, bend = _slope_and_bend(family, Point(x, turn))
    strength = residue / (slope * x**2)
    # A straight level is weakly coupled to all others. Then a pole is a crossing even before it has found its place.
    is_credible = pole.moves[0] < _PERSISTENT or bend < min(_STRAIGHT, strength / _OF_THE_BEND)
    # In a chain across the ray, a pole has to stand still on the scale of that chain.
    is_chain = angle > _ON_THE_RAY
    if not (is_credible and _FAINTEST < strength < min(_STEEPEST * move / (angle if is_chain else 1), 1)):
        return None
    least_slope = residue / (x**2 * (max(angle, move) ** 2 / 4 if is_chain else move))
    parting = max(_USUAL_SLOPE * slope, least_slope)
    return _Crossing(x, 2 * gmpy2.sqrt(residue / parting), parting)


def _slope_and_bend(family: PadeInG, end: Point) -> tuple[mpfr, mpfr]:
    """The typical slope of the level on the way to a point, in units of F, and the share by which it has changed."""
    view, way = family.view, phase(end.turn)
    h = [Point(share * end.modulus, end.turn) for share in _SAMPLED_AT]
    values = family.approximants((None,), Points(h), (view.order,), 0)[:, 0, 0]
    if view.power:  # F is itself a slope, since a power of g has been divided out
        first, *slopes = ((value - view.offset) / end.modulus for value in (view.coarse[0], *values))
    else:
        first = view.coarse[1] * way
        slopes = [(value - view.coarse[0]) / point.modulus for value, point in zip(values, h)]
    typical = sorted(map(abs, slopes))[1]
    return typical, sorted(abs(slope - first) for slope in slopes)[1] / typical


def _denominator(family: PadeInG) -> list[Number]:
    return fraction_in_g(family.view, 0)[1].denominator(family.view.order)


def _has_a_pole_before(family: PadeInG, end: Point) -> bool:
    """A quick test in doubles, with room to spare, of whether a pole lies anywhere near the way to a point."""
    unit = gmpy2.exp2(family.view.trend.log_outline)

    def in_units() -> list[complex]:
        terms = _denominator(family)
        return quick_roots(list(map(mul, terms, powers(unit, len(terms)))))

    way, length = complex(phase(end.turn)), float(end.modulus / unit)
    poles = (z / way for z in cached(("rough poles", family), in_units, family.view.order, 0))
    return any(abs(z.imag) < z.real < 2 * length for z in poles)


def _moving_poles(families: Sequence[PadeInG]) -> list[list[_Pole]]:
    """The poles of each family, with their distances from those of the others."""
    places = [list(map(mpc, rounded_zeros(_denominator(family), current_bits() // 2))) for family in families]

    def moves(z: mpc, own: list[mpc]) -> list[mpfr]:
        others = (other for other in places if other is not own)
        return sorted(min((abs(y / z - 1) for y in other), default=gmpy2.inf()) for other in others)

    return [[_Pole(z, _residue(family, z), moves(z, own)) for z in own] for family, own in zip(families, places)]


def _residue(family: PadeInG, pole: mpc) -> Number:
    nudge = gmpy2.exp2(-current_bits() // 4)
    beside = Points([Point(abs(pole) * (1 + nudge), turn_of(pole))])
    return family.approximants((None,), beside, (family.view.order,), 0)[0, 0, 0] * pole * nudge
