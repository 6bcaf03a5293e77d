"""What the terms of a short series say of its error. Its approximants have too few orders to show that by themselves."""

from fractions import Fraction
from functools import lru_cache

import numpy as np

from .._numbers.arrays import Reals, log_sizes
from .._numbers.points import Points
from .._numbers.precision import log_size, working
from .._readings.view import View

#: A fraction is simple if its numerator and its denominator are at most this.
_HEIGHT = 3000
#: A quotient of floats is such a fraction if it agrees with it to this share.
_AGREEMENT = 1e-13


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
        return bool(quotients) and all(abs(x) <= _HEIGHT and _is_a_simple_fraction(float(x)) for x in quotients[-3:])


def _is_a_simple_fraction(x: float) -> bool:
    nearest = Fraction(x).limit_denominator(_HEIGHT)
    return abs(nearest.numerator) <= _HEIGHT and abs(nearest - x) <= _AGREEMENT * abs(x)


def log_remainders(view: View, g: Points) -> Reals:
    """For each g, the logarithm of what the terms from the last one on add up to, if they go on falling as they do.

    The last term counts as no smaller than the two before it suggest. The answer is infinite unless the series is
    short and its last three terms fall.
    """
    if not view.is_short or view.order < 2 or g.infinite:
        return np.full(len(g), np.inf)
    log_h = view.points(g).log_moduli
    first, middle, last = (log_size(view.coarse[k]) + k * log_h for k in range(view.order - 2, view.order + 1))
    ratio = 10 ** np.minimum(np.maximum(last - middle, middle - first), 0)
    return np.asarray(np.maximum(last, 2 * middle - first) - np.log10(1 - ratio) + log_sizes(view.lines(g)[0]))
