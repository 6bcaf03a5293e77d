"""Where the Borel transform Σ F_k s**k / (mk)! is singular: a quick look, which steers the ray and the conformal map.

A given action A puts a singularity at s = −A. The others show as poles of Padé approximants that stay put
when the order or Leroy's b changes. `borel_singularities` is the careful look.
"""

import cmath
import math
from collections.abc import Sequence
from dataclasses import dataclass

from gmpy2 import mpfr, mpq

from .._kernels.continued_fraction import ContinuedFraction
from .._kernels.polynomials import with_slope
from .._kernels.power_series import product
from .._kernels.quick_roots import quick_roots
from .._numbers.precision import Number, starting_bits, working
from .._readings.equations import Extended
from .._readings.view import View
from .._runtime.cache import cached
from .laplace import borel_transform

_FEWEST_ORDERS, _MOST_ORDERS = 5, 36
#: A pole stays put if lower orders have one within this share of its modulus, and of its distance from the negative
#: axis, along which poles mimic the usual cut. Behind the nearest pole the share falls like 1/|s|², since poles there
#: also mimic the growth of the transform.
_PERSISTENT = 0.15
#: A pole with a zero within this share of its modulus is a defect of the approximant.
_DOUBLET = 1e-3
#: Poles beyond this many times the nearest one say little.
_FARTHEST = 4
#: Within this angle, over π, a singularity counts as lying on the real axis.
_ON_AXIS = 0.1
#: The angle, over π, within which a singularity hides the poles behind it.
_SHADOW = 0.25


@dataclass(frozen=True)
class Plane:
    """The singular points off the negative axis, nearest first, in units of the view's action."""

    points: tuple[complex, ...] = ()

    @property
    def positive(self) -> float | None:
        """The nearest one on the positive axis."""
        return next((s.real for s in self.points if not s.imag), None)

    @property
    def off_axis(self) -> complex | None:
        """The nearest complex one."""
        return next((s for s in self.points if s.imag), None)

    def sector(self, start: float, side: int) -> tuple[float, float]:
        """The angles, over π, between which the direction `start` + side · 0 is free to turn."""
        turns = [-1, 1, *(cmath.phase(s) / math.pi for s in self.points)]
        start += side * 1e-9
        return max(t for t in turns if t < start), min(t for t in turns if t > start)


def plane_of(view: View) -> Plane:
    view = view.given if isinstance(view, Extended) else view
    return cached(("plane", view), lambda: _plane(view), 10, 0)


def _plane(view: View) -> Plane:
    if view.growth == 0:
        return Plane()
    short = view.truncated(_MOST_ORDERS)
    with working(starting_bits(short.order)):
        given = [complex(-action / view.action) for action in view.actions]
        terms = [c * view.action**k for k, c in enumerate(short.numbers(0))]
        found = _persistent_poles(terms, view.growth, suspected=bool(view.side))
    # Signs that contradict a real action have turned the view, so such an action marks the negative axis.
    given = [s for s in given if len(given) > 1 or s.imag]
    # So it is with a complex action whose mirror image the coefficients show in its place.
    given = [-s if _seen(-s, found) and not _seen(s, found) else s for s in given]
    points: list[complex] = []
    for s in given + sorted(found, key=abs):
        s = complex(abs(s)) if _turn(s) < _ON_AXIS else complex(-abs(s)) if _turn(s) > 1 - _ON_AXIS / 2 else s
        if s in given or not any(_shadows(other, s) for other in points):
            points += [s, s.conjugate()] if view.real and s.imag else [s]
    return Plane(tuple(sorted({s for s in points if _turn(s) < 1}, key=lambda s: (abs(s), -s.imag))))


def _seen(s: complex, poles: Sequence[complex]) -> bool:
    return _drift(s, [poles]) < _PERSISTENT


def _turn(s: complex) -> float:
    return abs(cmath.phase(s)) / math.pi


def _shadows(nearer: complex, s: complex) -> bool:
    """Whether s may be one of the poles that mimic the cut from a nearer singularity, which need not be straight."""
    return _turn(s / nearer) < (_SHADOW if not nearer.imag else 1.5 * _SHADOW)


def _persistent_poles(terms: Sequence[Number], m: int, suspected: bool) -> list[complex]:
    """A user who chooses a side suspects a singularity on the path, and less evidence will do."""
    order = len(terms) - 1
    if order < _FEWEST_ORDERS:
        return []
    last, *earlier = _poles_by_order(borel_transform(terms, mpq(0), m), (0, 1, max(2, order // 5)))
    steady = [s for s in last if _drift(s, earlier) < _PERSISTENT]
    nearest = min(map(abs, last), default=0)
    steady = [s for s in steady if abs(s) < _FARTHEST * nearest]
    if suspected or all(_turn(s) > 1 - _ON_AXIS / 2 for s in steady):
        return steady
    earlier += _poles_by_order(borel_transform(terms, mpq(2), m), (0,))
    return [s for s in steady if abs(s) < 1.1 * nearest or _drift(s, earlier) < _PERSISTENT * (nearest / abs(s)) ** 2]


def _drift(s: complex, others: Sequence[Sequence[complex]]) -> float:
    return max(min((abs(s - t) for t in poles), default=math.inf) for poles in others) / _room(s)


def _poles_by_order(transform: Sequence[Number], lags: Sequence[int]) -> list[list[complex]]:
    fraction = ContinuedFraction(transform)
    return [_poles(transform, fraction.denominator(len(transform) - 1 - lag)) for lag in lags]


def _room(s: complex) -> float:
    return abs(s) if s.real > 0 or abs(s.imag) < 1e-4 * abs(s) else abs(s.imag)


def _poles(terms: Sequence[Number], denominator: list[Number]) -> list[complex]:
    """The zeros of the denominator that no zero of the numerator nearly cancels."""
    size = len(denominator) + 1
    numerator = product(terms[:size], [*denominator, mpfr(0)])
    found = ((s, *with_slope(numerator, s)) for s in quick_roots(denominator))
    return [s for s, value, slope in found if abs(value) > _DOUBLET * abs(s * slope)]
