"""How an error passes through the elementary functions, in the symbols of `propagation.py`.

With |δ| ≤ e, f(x + δ) = f + f′ δ + R. There are three kinds of function, each with one bound on R:

    exp, sin, cos, sinh, cosh      f″ = ±f                  (cosh e − 1) (|f| + |f′| e / 3)
    tan, tanh                      f′ = 1 ± f²              |f′| (t³ / 3 + |f| t² / (1 − |f| t)),   t = tan e
    log, the inverse functions     f′ = c Π (x − s)**−p     |f′| (Π (1 − e / |x − s|)**−p − 1) e / 2

The last kind has cuts, on which a real x is x + i0 and is taken to stay real.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import gmpy2
from gmpy2 import mpc, mpfr

from .._numbers.precision import Number
from .._numbers.uncertainty import CONFIDENCE
from .propagation import Outcome, Quantity

_SINGULAR = "the error of a function's argument reaches a singular point"
_ACROSS_THE_CUT = "the error of a function's argument reaches across a branch cut"


class _Branching(NamedTuple):
    """The branch points s and the power p. The cuts lie on the axis of `direction`, below `low` and above `high`."""

    points: tuple[complex, ...]
    power: float
    low: float
    high: float
    direction: complex = 1

    def meets_a_cut(self, x: Number, e: mpfr) -> bool:
        if not (isinstance(x, mpc) and e):
            return False
        turned = x / self.direction
        is_beside_a_cut = not self.low < turned.real < self.high and abs(turned.imag) <= e
        return is_beside_a_cut or any(abs(x - s) <= e for s in self.points)


_LOG = _Branching((0,), 1, 0, math.inf)
_ARCSIN = _Branching((-1, 1), 0.5, -1, 1)
_ARCCOSH = _Branching((-1, 1), 0.5, 1, math.inf)
_ARCTANH = _Branching((-1, 1), 1, -1, 1)
_ARCSINH = _Branching((-1j, 1j), 0.5, -1, 1, direction=1j)
_ARCTAN = _Branching((-1j, 1j), 1, -1, 1, direction=1j)


def exp(x: Quantity) -> Outcome:
    value = gmpy2.exp(x.value)
    return _entire(x, value, value)._replace(scale=abs(value))


def sin(x: Quantity) -> Outcome:
    return _entire(x, gmpy2.sin(x.value), gmpy2.cos(x.value))


def cos(x: Quantity) -> Outcome:
    return _entire(x, gmpy2.cos(x.value), -gmpy2.sin(x.value))


def sinh(x: Quantity) -> Outcome:
    return _entire(x, gmpy2.sinh(x.value), gmpy2.cosh(x.value))


def cosh(x: Quantity) -> Outcome:
    return _entire(x, gmpy2.cosh(x.value), gmpy2.sinh(x.value))


def tan(x: Quantity) -> Outcome:
    return _tangent(x, gmpy2.tan(x.value), gmpy2.cos(x.value) ** -2, abs(x.value.imag))


def tanh(x: Quantity) -> Outcome:
    return _tangent(x, gmpy2.tanh(x.value), gmpy2.cosh(x.value) ** -2, abs(x.value.real))


def log(x: Quantity) -> Outcome:
    return _branched(x, _principal(gmpy2.log, x.value), 1 / x.value, _LOG)


def arcsin(x: Quantity) -> Outcome:
    value = _principal(gmpy2.asin, x.value)
    return _branched(x, value, 1 / gmpy2.cos(value), _ARCSIN)


def arccos(x: Quantity) -> Outcome:
    value = _principal(gmpy2.acos, x.value)
    return _branched(x, value, -1 / gmpy2.sin(value), _ARCSIN)


def arctan(x: Quantity) -> Outcome:
    return _branched(x, gmpy2.atan(x.value), 1 / (1 + x.value**2), _ARCTAN)


def arcsinh(x: Quantity) -> Outcome:
    value = gmpy2.asinh(x.value)
    return _branched(x, value, 1 / gmpy2.cosh(value), _ARCSINH)


def arccosh(x: Quantity) -> Outcome:
    value = _principal(gmpy2.acosh, x.value)
    return _branched(x, value, 1 / gmpy2.sinh(value), _ARCCOSH)


def arctanh(x: Quantity) -> Outcome:
    return _branched(x, _principal(gmpy2.atanh, x.value), 1 / (1 - x.value**2), _ARCTANH)


def hypot(x: Quantity, y: Quantity) -> Outcome:
    """|x + iy| for real x and y, with the R of |x|."""
    a, b = x.value.real, y.value.real
    size, scale = gmpy2.hypot(a, b), gmpy2.hypot(x.scale, y.scale)
    if _radius(x, y, CONFIDENCE) >= size:
        return Outcome(size, scale, (0, 0), lambda level: _radius(x, y, level))
    return Outcome(size, scale, (a / size, b / size), lambda level: _radius(x, y, level) ** 2 / (2 * size))


def arctan2(y: Quantity, x: Quantity) -> Outcome:
    """arg(x + iy) for real x and y, with the R of the logarithm."""
    a, b = x.value.real, y.value.real
    size = gmpy2.hypot(a, b)

    def meets_the_cut(level: float) -> bool:
        e = y.uncertainty.at(level)
        return bool(e and a < 0 and abs(b) <= e)

    def remainder(level: float) -> mpfr:
        t = _radius(x, y, level) / size
        return t * t / (2 - 2 * t) + 2 * gmpy2.const_pi() * meets_the_cut(level) if t < 1 else gmpy2.inf()

    doubt = _doubt(remainder, meets_the_cut(CONFIDENCE))
    value, slopes = gmpy2.atan2(b, a), (a / size**2, -b / size**2)
    return Outcome(value, max(abs(value), mpfr(1)), slopes, remainder, doubt=doubt)


def _radius(x: Quantity, y: Quantity, level: float) -> mpfr:
    """The error of the point (x, y)."""
    return gmpy2.hypot(x.uncertainty.at(level), y.uncertainty.at(level))


def _principal(function: Callable[[Number], Number], x: Number) -> Number:
    """The principal value, which is complex outside the real domain of the function."""
    value = function(x)
    return function(mpc(x)) if gmpy2.is_nan(value) else value


def _scale(x: Quantity, value: Number) -> mpfr:
    """The scale of f(x). Near a zero of f, such as log 1 or sin π, that is the unit of these functions."""
    return max(abs(value), min(x.scale, mpfr(1)))


def _doubt(remainder: Callable[[float], mpfr], meets_a_cut: bool = False) -> str | None:
    """Why no digit of the function can be trusted, or None."""
    if gmpy2.is_infinite(remainder(CONFIDENCE)):
        return _SINGULAR
    return _ACROSS_THE_CUT if meets_a_cut else None


def _entire(x: Quantity, value: Number, slope: Number) -> Outcome:
    """The outcome of a function with f″ = ±f."""

    def remainder(level: float) -> mpfr:
        e = x.uncertainty.at(level)
        return 2 * gmpy2.sinh(e / 2) ** 2 * (abs(value) + abs(slope) * e / 3)

    return Outcome(value, _scale(x, value), (slope,), remainder)


def _tangent(x: Quantity, value: Number, slope: Number, depth: mpfr) -> Outcome:
    """The outcome of tan or tanh. At the distance `depth` from the line of their poles, |f′| ≤ 1 / sinh² depth."""

    def remainder(level: float) -> mpfr:
        e = x.uncertainty.at(level)
        t = gmpy2.tan(e) if 2 * e < gmpy2.const_pi() else gmpy2.inf()
        near = abs(slope) * (t**3 / 3 + abs(value) * t**2 / (1 - abs(value) * t)) if abs(value) * t < 1 else gmpy2.inf()
        far = e * (gmpy2.sinh(depth - e) ** -2 + abs(slope)) if e < depth else gmpy2.inf()
        return min(near, far)

    return Outcome(value, _scale(x, value), (slope,), remainder, doubt=_doubt(remainder))


def _branched(x: Quantity, value: Number, slope: Number, branching: _Branching) -> Outcome:
    """The outcome of the logarithm or an inverse function."""
    distances = sorted(abs(x.value - s) for s in branching.points)
    is_root = branching.power < 1
    is_linear = not (is_root and x.uncertainty.at(CONFIDENCE) >= distances[0])
    slope = slope if is_linear else mpfr(0)

    def remainder(level: float) -> mpfr:
        e = x.uncertainty.at(level)
        bound = gmpy2.inf()
        if is_linear and e < distances[0]:
            growth = gmpy2.expm1(-branching.power * sum(gmpy2.log1p(-e / d) for d in distances))
            bound = abs(slope) * growth * e / 2
        if is_root and e < distances[1]:  # ∫ |f′| is finite, even through the nearer branch point
            bound = min(bound, gmpy2.sqrt(8 * e / (distances[1] - e)) + abs(slope) * e)
        if branching.meets_a_cut(x.value, e):  # beyond it, f is the mirror image of f on this side
            bound += 2 * abs((value / branching.direction).imag) + 2 * abs(slope) * e
        return bound

    doubt = _doubt(remainder, branching.meets_a_cut(x.value, x.uncertainty.at(CONFIDENCE)))
    return Outcome(value, _scale(x, value), (slope,), remainder, doubt=doubt)
