"""What the terms of a short series say of its error. Its approximants have too few orders to show it."""

import math
from fractions import Fraction
from functools import lru_cache

import numpy as np

from .._numbers.arrays import Reals, log_sizes
from .._numbers.points import Points
from .._numbers.precision import log_size, working
from .._readings.view import View
from .value_table import ramp

#: A fraction is simple if its numerator and its denominator are at most this. One alone must meet the second number.
_HEIGHT, _HEIGHT_ALONE = 3000, 6
#: A quotient of floats is such a fraction if it agrees with it to this share.
_AGREEMENT = 1e-13
#: As terms come to fall like these powers of 1/k, they leave a remainder that is finite, and then nearly geometric.
_SUMMABLE = 1.1, 1.8


@lru_cache(maxsize=32)
def is_simple(view: View) -> bool:
    """Whether the series is short, and its last three E_(k−1) E_(k+1) / E_k² are simple fractions.

    So it is for elementary functions and for most exact expansions, in any units. Such a series has no parameter that
    could be tuned to hide a surprise, and its errors have a far shorter tail.
    """
    if not (view.is_short and view.real):
        return False
    with working(64):
        terms = view.coarse
        quotients = [a * c / b**2 for a, b, c in zip(terms, terms[1:], terms[2:]) if b != 0]
    height = _HEIGHT if len(quotients) > 1 else _HEIGHT_ALONE
    return bool(quotients) and all(_is_a_fraction(float(x), height) for x in quotients[-3:])


def is_fully_known(view: View) -> bool:
    """Whether the series is short, has its exponents, and is said to diverge. That too rules out most surprises."""
    return view.is_short and view.is_said_to_diverge and None not in (view.known.alpha, view.known.beta)


def _is_a_fraction(x: float, height: int) -> bool:
    """Whether x is a quotient of two whole numbers up to this height."""
    if not abs(x) <= height:
        return False
    nearest = Fraction(x).limit_denominator(height)
    return abs(nearest.numerator) <= height and abs(nearest - x) <= _AGREEMENT * abs(x)


def log_remainders(view: View, g: Points) -> Reals:
    """For each g, the logarithm of what the terms from the last one on add up to, if they go on falling as they do.

    The last term may be small by chance, unless the series is simple. So the two before it have a say too, and there
    must be more than three. The answer is infinite for other series, and where the terms do not fall.
    """
    if g.infinite or not (view.is_short and (view.order > 2 or is_simple(view))):
        return np.full(len(g), np.inf)
    log_h = view.points(g).log_moduli
    first, middle, last = (log_size(view.coarse[k]) + k * log_h for k in range(view.order - 2, view.order + 1))
    if is_simple(view):
        log_ratio = np.maximum(last - middle, 4 * (middle - first))  # the earlier ratio matters only close to 1
    else:
        log_ratio = np.maximum(last - middle, middle - first)
        last = np.maximum(last, (last + 2 * middle - first) / 2)
    power = log_ratio / math.log10(view.order / (view.order + 1))
    share = (1 - 10 ** np.minimum(log_ratio, 0)) * ramp(power, *_SUMMABLE)
    return np.asarray(last - np.log10(share) + log_sizes(view.lines(g)[0]))
