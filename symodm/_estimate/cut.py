"""What an approximant misses on a cut and beyond it, if it is single-valued there.

Coefficients C (−A)**(−k) Γ(mk + b + 1) imply a discontinuity 2πC x**(b+1) e⁻ˣ / m, with x = (−A/h)**(1/m). It is tiny
on the cut at weak coupling, and it grows without bound further round.
"""

import cmath
import math
from functools import lru_cache

import gmpy2
from gmpy2 import mpfr

from .._approximants.borel_plane import plane_of
from .._numbers.coupling import Point
from .._numbers.precision import log2_abs, working
from .._readings.view import View

#: Below this exponent the discontinuity is as large as the function, and its asymptotic form says nothing.
_SMALLEST_EXPONENT = 3
#: A and b may be rough, so the exponent is believed only to this share.
_EXPONENT_BELIEVED = 0.9


@lru_cache(maxsize=8)
def unseen_term(view: View, h: Point) -> mpfr:
    """A generous size of the discontinuity of F, continued to h with |arg h| ≥ π."""
    if view.growth == 0:  # on a true cut no approximant settles, and what settles is right
        return mpfr(0) if abs(h.turn) == 1 else gmpy2.inf()
    with working(64):
        return _discontinuity(view, view.action / h.modulus, abs(float(h.turn)) - 1)


@lru_cache(maxsize=8)
def behind_other_singularities(view: View, h: Point) -> mpfr:
    """The same for the singularities off the negative axis that lie between positive g and h."""
    turn, total = float(h.turn), mpfr(0)
    start = math.copysign(1, turn) * view.flipped
    for s in plane_of(view).points:
        angle = cmath.phase(s) / math.pi
        # Right on the path the approximants' own steps show it, unless one side is asked for.
        if min(start, turn) <= angle <= max(start, turn) and (angle != turn or view.side) and not h.infinite:
            with working(64):
                total += _discontinuity(view, abs(s) * view.action / h.modulus, abs(turn - angle))
    return total


def _discontinuity(view: View, ratio: mpfr, excess: float) -> mpfr:
    """At |A/h| = `ratio`, and an angle of `excess` · π beyond the singularity."""
    m, order = view.growth, view.order
    x, decay = ratio ** (1 / mpfr(m)), _cosine(excess, m) - (1 - _EXPONENT_BELIEVED)
    if x < _SMALLEST_EXPONENT or decay <= 0:
        return gmpy2.inf()
    log_action = float(gmpy2.log(view.action))
    argument = max(2.0, math.exp(min((log_action - view.trend.log_radius(order) * math.log(2)) / m, 30)) + 1.5 * m)
    last = max(log2_abs(c) * math.log(2) + k * log_action for k, c in list(enumerate(view.coarse))[-2:])
    exponent = last - math.lgamma(argument) + (argument - m * order) * gmpy2.log(x) - decay * x
    return 20 * math.pi * gmpy2.exp(max(exponent, -1e8)) if last > -math.inf else mpfr(0)


def amplification(view: View, h: Point) -> mpfr:
    """How much larger the discontinuity is at h than on the cut."""
    if view.growth == 0:
        return mpfr(1)
    x = (view.action / h.modulus) ** (1 / mpfr(view.growth))
    return gmpy2.exp(min(x * (1 - _cosine(abs(float(h.turn)) - 1, view.growth)), 1e8))


def _cosine(excess: float, m: int) -> float:
    """Of the angle of x, at its least on the way to h."""
    return math.cos(math.pi * min(1.0, excess / m))
