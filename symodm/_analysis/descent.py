"""The way down to a zero of one approximant, by parabolas, and how far from it the approximant stays small."""

from collections.abc import Callable
from typing import NamedTuple

import gmpy2
from gmpy2 import mpfr

from .._approximants.family import Approximant
from .._numbers.coupling import Point, turn_of
from .._numbers.points import Points
from .._numbers.precision import Number

_STEPS = 60
#: The search has ended if its last step is below this share of g.
_SETTLED = 1e-2


class Parabola(NamedTuple):
    """An approximant about `point`: value + slope · δ + bend · δ²."""

    point: Number
    value: Number
    slope: Number
    bend: Number
    #: How far the point may be from where the search was heading.
    blur: mpfr

    def step(self, real: bool) -> Number:
        """To its nearer zero, or to its vertex if it has no `real` one."""
        square = self.slope**2 - 4 * self.value * self.bend
        if real and square < 0:
            return -self.slope / (2 * self.bend)
        root = gmpy2.sqrt(square if real else gmpy2.mpc(square))
        return -2 * self.value / max(self.slope + root, self.slope - root, key=abs) if self.value != 0 else mpfr(0)

    def may_touch(self, error: mpfr) -> bool:
        """Whether the vertex is zero within the error."""
        return bool(abs(self.slope**2 - 4 * self.value * self.bend) <= 4 * abs(self.bend) * self._blurred(error))

    def is_zero(self, error: mpfr) -> bool:
        return bool(abs(self.value) <= self._blurred(error))

    def _blurred(self, error: mpfr) -> mpfr:
        return error + abs(self.bend) * self.blur**2

    def reach(self, error: mpfr) -> mpfr:
        """How far from the point it stays within the error of zero."""
        slope, bend, error = abs(self.slope), abs(self.bend), error + abs(self.value)
        if slope**2 > 4 * bend * error:
            return 2 * error / (slope + gmpy2.sqrt(slope**2 - 4 * bend * error))
        return (slope + gmpy2.sqrt(slope**2 + 4 * bend * error)) / (2 * bend)


def flat_reach(size_at: Callable[[mpfr], mpfr], there: Parabola, error: mpfr) -> mpfr:
    """The same as `reach`, by bisection on the approximant itself, since a flat zero may be a triple one."""
    near, far = there.blur, abs(there.point)
    while far > 1.1 * near:
        middle = gmpy2.sqrt(near * far)
        near, far = (middle, far) if size_at(middle) <= error + abs(there.value) else (near, middle)
    return far if gmpy2.is_finite(error) else error


def least_size(approximant: Approximant, zero: Number, distance: mpfr) -> mpfr:
    """At this distance from the zero, on either side."""
    return min(map(abs, _values(approximant, [zero * (1 + way * distance / abs(zero)) for way in (-1, 1)])))


def _values(approximant: Approximant, couplings: list[Number]) -> list[Number]:
    return list(approximant.on(Points(Point(abs(g), turn_of(g)) for g in couplings)))


def descended(approximant: Approximant, start: Number, real: bool) -> Parabola | None:
    """Where the size of one approximant is least: at a zero, or on the real axis perhaps at a vertex."""
    real, bits, z, last = real and not start.imag, approximant.family.accuracy(), start, None
    for _ in range(_STEPS):
        least = abs(h := z * gmpy2.exp2(-bits // 3))
        values = _values(approximant, [z + way * h for way in (-1, 0, 1)])
        below, middle, above = (value.real if real else value for value in values)
        slope, bend = (above - below) / (2 * h), (above - 2 * middle + below) / (2 * h * h)
        if not gmpy2.is_finite(step := Parabola(z, middle, slope, bend, least).step(real)):
            break
        z += step / max(1, 2 * abs(step) / abs(z))
        last = Parabola(
            z, middle + step * (slope + step * bend), slope + 2 * step * bend, bend, 4 * max(least, abs(step))
        )
        if abs(step) <= least or not 1e-6 < abs(z / start) < 1e6:
            break
    # Towards a triple zero each step only halves the distance.
    return last if last and last.blur < _SETTLED * abs(z) else None
