"""Where the ray to h crosses the cut of Padé's approximants in g, as it does at an avoided crossing of two levels.

They draw a cut as a chain of poles, and one that joins two branch points on opposite sides of the ray crosses it.
Beyond that they converge again, to another sheet. Such a chain differs from true poles in that it does not settle with
the order, and from the splinters of a multiple pole in that its residues do not cancel.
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

#: The chain is looked for at this order at most.
_HIGHEST_ORDER = 40
#: Neighbours in a chain lie within this share of their distance from 0. A pole within the second is on the ray.
_WIDEST, _ON_THE_RAY = 1.4, 1e-9
#: Poles have settled if, between them, the approximants move by so many decades less than one pole contributes.
_SETTLED = 3
#: Residues cancel if their sum is below this share of the sum of their sizes.
_CANCELLING = 0.25


class Beyond(NamedTuple):
    """For each coupling, Padé's value of E, and the logarithms of its step and of the jump to the true sheet."""

    value: Array
    step: Reals
    jump: Reals


class _Crossing(NamedTuple):
    modulus: mpfr
    width: mpfr
    #: Logarithms: how far the approximants move there, and how fast the two sheets part behind it.
    step: float
    parting: float


def beyond_the_cut(view: View, couplings: Sequence[Coupling]) -> Beyond | None:
    """None if no ray has a chain in its way."""
    family = PadeInG(view.truncated(_HIGHEST_ORDER))
    with working(starting_bits(family.view.order)):
        h, orders = family.view.points(g := Points(map(locate, couplings))), recent_orders(family.view.order)[:3]
        on_rays = {turn: _crossings(family, turn) for turn in {x.turn for x in h.each}}
        passed = [[c for c in on_rays[x.turn] if c.modulus < x.modulus and not x.arc] for x in h.each]
        if g.infinite or not any(passed):
            return None
        jumps = np.array(list(map(_jump, passed, h.each, _steps(family.approximants((None,), h, orders, 0)))))
        values, slopes = family.values((None,), g, orders), family.view.lines(g)[0]
        return Beyond(values[:, 0, 0], _steps(values), np.where(jumps > NOTHING, jumps + log_sizes(slopes), NOTHING))


def _steps(values: Array) -> Reals:
    return np.asarray(log_sizes(values[:, 0, 1:] - values[:, 0, :1]).max(axis=-1))


def _jump(passed: Sequence[_Crossing], h: Point, step: float) -> float:
    """The approximants have lost the function on the way if they moved more there than they do at h."""
    jumps = (c.parting + log_size(h.modulus - c.modulus + c.width) for c in passed if c.step > step)
    return max(jumps, default=NOTHING)


def _crossings(family: PadeInG, turn: mpfr) -> list[_Crossing]:
    order, way = family.view.order, phase(turn)
    rough = cached(("rough poles", family), lambda: _rough_poles(family), order, 0)
    if not _pairs([z / complex(way) for z in rough]):
        return []
    poles, residues = cached(("poles", family), lambda: _poles(family), order, current_bits())
    poles, found = [z / way for z in poles], []
    for left, right in _pairs(poles):
        x, width = _on_the_ray(poles[left], poles[right]), abs(poles[left] - poles[right])
        chain = [r for z, r in zip(poles, residues) if abs(z - x) < 1.5 * width]
        if abs(sum(chain)) > _CANCELLING * sum(map(abs, chain)):
            [step] = _steps(family.approximants((None,), Points([Point(x, turn)]), recent_orders(order)[:3], 0))
            if step > log_size(residues[left] / width) - _SETTLED:
                # The residues of s √(y² + w²/4) add up to s w²/8, and far from its cut its sheets part by 2 s y.
                found.append(_Crossing(x, width, step, log_size(16 * sum(chain) / width**2)))
    return found


def _pairs(poles: Sequence[Number]) -> list[tuple[int, int]]:
    """The places of each pole to the left of the positive axis, and of its neighbour on the right."""
    left, right = ([i for i, z in enumerate(poles) if side * z.imag > _ON_THE_RAY * z.real > 0] for side in (1, -1))
    pairs = [(i, min(right, key=lambda j: abs(poles[j] - poles[i]))) for i in left if right]
    return [(i, j) for i, j in pairs if abs(poles[i] - poles[j]) < _WIDEST * _on_the_ray(poles[i], poles[j])]


def _on_the_ray(p: Number, q: Number) -> mpfr:
    return q.real + (p.real - q.real) * (q.imag / (q.imag - p.imag))


def _denominator(family: PadeInG) -> list[Number]:
    return fraction_in_g(family.view, 0)[1].denominator(family.view.order)


def _rough_poles(family: PadeInG) -> list[complex]:
    """In units of the radius, so that doubles hold them."""
    terms, unit = _denominator(family), gmpy2.exp2(family.view.trend.log_outline)
    return quick_roots(list(map(mul, terms, powers(unit, len(terms)))))


def _poles(family: PadeInG) -> tuple[list[Number], list[Number]]:
    """With their residues."""
    poles, nudge = rounded_zeros(_denominator(family), current_bits() // 2), gmpy2.exp2(-current_bits() // 4)
    beside = Points(Point(abs(z) * (1 + nudge), turn_of(z)) for z in poles)
    values = family.approximants((None,), beside, (family.view.order,), 0)[:, 0, 0]
    return list(map(mpc, poles)), [value * z * nudge for z, value in zip(poles, values)]
